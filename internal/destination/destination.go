package destination

// The names of the destinations.
const (
	ReleaseName       = "release"
	HomebrewName      = "homebrew"
	ScoopName         = "scoop"
	InqludeName       = "inqlude"
	WingetName        = "winget"
	NPMName           = "npm"
	XPMName           = "xpm"
	PyPIName          = "pypi"
	CargoPrebuiltName = "cargo-prebuilt"
	TeXLiveName       = "texlive"
)
