package platform

import (
	"strings"

	"github.com/relgen/relgen/internal/trait"
)

// ending is what a file name's extension says.
type ending struct {
	class   string
	packing string
	os      string
}

var endings = func() map[string]ending {
	all := map[string]ending{}
	for extensions, e := range map[string]ending{
		".tar":                        {class: trait.Archive, packing: "tar"},
		".tar.gz .tgz":                {class: trait.Archive, packing: "tar.gz"},
		".tar.xz .txz":                {class: trait.Archive, packing: "tar.xz"},
		".tar.zst .tar.zstd .tzst":    {class: trait.Archive, packing: "tar.zst"},
		".tar.bz2 .tbz .tbz2 .tar.bz": {class: trait.Archive, packing: "tar.bz2"},
		".zip":                        {class: trait.Archive, packing: "zip"},
		".7z .rar .tar.z .tar.lz .tar.lz4 .tar.lzma .tar.br": {class: trait.Archive},
		".sh .run .apk": {class: trait.Installer},
		".deb .rpm .ipk .snap .flatpak .pkg.tar.zst .pkg.tar.xz": {class: trait.Installer, os: trait.Linux},
		".msi .msix .appx": {class: trait.Installer, os: trait.Windows},
		".pkg":             {class: trait.Installer, os: trait.MacOS},
		".dmg":             {class: trait.Volume, os: trait.MacOS},
		".exe":             {class: trait.Binary, os: trait.Windows},
		".appimage":        {class: trait.Binary, os: trait.Linux},
		".bin":             {class: trait.Binary},
		".sha1 .sha256 .sha512 .md5 .sha256sum .sha512sum": {class: trait.Other},
		".wasm .src .ps1 .p7s .mp4 .sqlite3":               {class: trait.Other},
	} {
		for _, extension := range strings.Fields(extensions) {
			all[extension] = e
		}
	}

	return all
}()

// compressions are the extensions of a single compressed file.
var compressions = map[string]string{".gz": "gz", ".xz": "xz", ".zst": "zst", ".zstd": "zst", ".bz2": "bz2"}

// Extension returns the end of a name that says what kind of file it is, such as ".tar.gz".
func Extension(file string) string {
	stem, _ := splitEnding(lower(file))
	return file[len(stem):]
}

// splitEnding cuts the extension off a name in lower case. The class is empty
// when there is none.
func splitEnding(name string) (string, ending) {
	last := -1
	for i := range len(name) {
		if name[i] != '.' {
			continue
		}
		if e, ok := endings[name[i:]]; ok {
			return name[:i], e
		}
		last = i
	}

	if last < 0 {
		return name, ending{}
	}

	stem := name[:last]
	extension := name[last+1:]
	if packing, ok := compressions[name[last:]]; ok {
		if n := len(stem) - len("_tar"); n > 0 && stem[n+1:] == "tar" && !isAlphanumeric(stem[n]) {
			return stem[:n], ending{class: trait.Archive, packing: "tar." + packing}
		}

		stem, inner := splitEnding(stem)
		if inner.class == "" || inner.class == trait.Binary {
			inner.packing = packing
		} else {
			inner.packing = ""
		}

		return stem, inner
	}

	if _, known := meanings[extension]; !known && extension != "" && strings.Trim(extension, letters) == "" {
		return stem, ending{class: trait.Other}
	}

	return name, ending{}
}

const (
	letters = "abcdefghijklmnopqrstuvwxyz"
	digits  = "0123456789"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isAlphanumeric(c byte) bool { return isDigit(c) || ('a' <= c && c <= 'z') || c >= 0x80 }

// lower puts text in lower case. It folds ASCII only, so that offsets in the
// result fit the original.
func lower(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] = c + 'a' - 'A'
		}
	}
	return string(b)
}
