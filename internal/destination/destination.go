// Package destination names the places that outputs are meant to go. A format states one for each
// output, and nothing infers it from a path.
package destination

// The destinations.
const (
	Release       = "release" // the assets of the release page
	Homebrew      = "homebrew"
	Scoop         = "scoop"
	Inqlude       = "inqlude"
	Winget        = "winget"
	NPM           = "npm"
	XPM           = "xpm"
	PyPI          = "pypi"
	CargoPrebuilt = "cargo-prebuilt"
	TeXLive       = "texlive"
	None          = "none" // it stays where it was written
)
