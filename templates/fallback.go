package templates

import "github.com/relgen/relgen/internal/starter"

// This file keeps the promises to programs that are older than Project.Catalog. A new format has no place in it.

// fallbackCatalog holds the formats as such a program has always got them. One without a name stays a comment.
func fallbackCatalog() *starter.Catalog {
	return starter.NewCatalog([]starter.Format{
		{Name: "checksums", Lines: []string{`checksums:       # a list for sha256sum`}},
		{Name: "cmake", Lines: []string{`cmake:           # a JSON table of the files by platform`}},
		{
			Name:  "downloads",
			Lines: []string{`downloads:       # a Markdown page for release notes; needs the download URL`},
		},
		{
			Name:  "install-script",
			Lines: []string{`install-script:  # for curl | sh; needs the download URL, and a build for Linux, macOS or a BSD`},
		},
		{
			Name:  "powershell-script",
			Lines: []string{`powershell-script:  # for irm | iex; needs the download URL, and a Windows build`},
		},
		{
			Name:  "homebrew",
			Lines: []string{`homebrew:        # a formula; needs the same. Name its tap as {tap: OWNER/tap}`},
		},
		{
			Name:  "scoop",
			Lines: []string{`scoop:           # needs a Windows build and license. Name its bucket as {bucket: URL}`},
		},
		{
			Name:   "apt",
			Lines:  []string{`apt:             # an index of the .deb files; needs an OpenPGP key, and GitHub, Gitea or {url: FOLDER}`},
			Signer: starter.Signer{Name: starter.OpenPGP},
		},
		{
			Lines: []string{`winget: {id: Publisher.Name}  # needs that identifier, a Windows build, summary and license`},
		},
		{Lines: []string{`npm: {name: "@scope/name"}    # needs an account on npm, best with a scope`}},
		{Lines: []string{`pypi:            # wheels; needs an account on PyPI, and a free name there`}},
		{Name: "xpm", Lines: []string{`xpm:             # a package.json for xpm; needs the download URL`}},
		{
			Name:   "cargo-prebuilt",
			Lines:  []string{`cargo-prebuilt:  # needs summary, license and repository`},
			Signer: starter.Signer{Name: starter.Minisign},
		},
		{
			Name:  "inqlude",
			Lines: []string{`inqlude:         # for Qt libraries; needs summary, description and license`},
		},
		{
			Name:   "texlive",
			Lines:  []string{`texlive:         # a repository for tlmgr, from a *.tds.zip`},
			Signer: starter.Signer{Name: starter.OpenPGP},
		},
		{PublishLines: []string{
			`homebrew: {repository: "https://github.com/OWNER/homebrew-tap", token_env: TAP_TOKEN}`,
			`scoop: {repository: "https://github.com/OWNER/scoop-bucket", token_env: TAP_TOKEN}`,
			`npm:           # needs that format, and NPM_TOKEN or trusted publishing`,
			`pypi:          # needs that format, and PYPI_TOKEN or trusted publishing`,
		}},
	}, starter.Order{})
}

// versionlessLines are what Project.Versionless adds below a format's own lines.
var versionlessLines = map[string][]string{
	"checksums": {"  name: SHA256SUMS  # no version was found, and most other formats need one"},
}
