package templates

import "github.com/relgen/relgen/internal/starter"

// This file keeps the promises to programs that are older than Project.Catalog. A new format has no place in it.

// fallbackCatalog holds the formats that such a program can turn on, with the signers that they need.
func fallbackCatalog() *starter.Catalog {
	names := []string{
		"checksums", "cmake", "downloads", "install-script", "powershell-script", "homebrew", "scoop", "apt",
		"xpm", "cargo-prebuilt", "inqlude", "texlive",
	}
	signers := map[string]string{"apt": starter.OpenPGP, "cargo-prebuilt": starter.Minisign, "texlive": starter.OpenPGP}

	var formats []starter.Format
	for _, name := range names {
		signer := starter.Signer{Name: signers[name]}
		formats = append(formats, starter.Format{Name: name, Lines: []string{name + ":"}, Signer: signer})
	}

	return starter.NewCatalog(formats, starter.Order{})
}

// versionlessLines are what Project.Versionless adds below a format's own lines.
var versionlessLines = map[string][]string{
	"checksums": {"  name: SHA256SUMS  # no version was found, and most other formats need one"},
}
