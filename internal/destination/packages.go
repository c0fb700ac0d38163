package destination

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strings"
)

// Packages are the names under which the clients know a project, as its description gives them. They stand in where
// no record states those.
type Packages struct {
	Formula, ScoopApp, NPM, PyPI, Crate string
	// XPack is empty if only the package.json at XPackManifest knows the name. XPackVersion is a template, or empty.
	XPack, XPackManifest, XPackVersion string
}

var pythonSeparators = regexp.MustCompile(`[-_.]+`)

// PackagesOf reads the description's section "formats".
func PackagesOf(formats json.RawMessage, project string) Packages {
	type named struct{ Name string }
	var stated struct {
		Homebrew, Scoop, NPM, PyPI named
		XPM                        struct {
			Name, Version string
			Manifest      string `json:"package_json"`
		}
		Cargo struct{ ID string } `json:"cargo-prebuilt"`
	}
	_ = json.Unmarshal(formats, &stated) // what has another shape names none

	usual := strings.ToLower(project)
	p := Packages{
		Formula:       cmp.Or(stated.Homebrew.Name, usual),
		ScoopApp:      cmp.Or(stated.Scoop.Name, usual),
		NPM:           cmp.Or(stated.NPM.Name, usual),
		PyPI:          pythonSeparators.ReplaceAllString(strings.ToLower(cmp.Or(stated.PyPI.Name, project)), "-"),
		Crate:         cmp.Or(stated.Cargo.ID, project),
		XPack:         stated.XPM.Name,
		XPackManifest: stated.XPM.Manifest,
		XPackVersion:  stated.XPM.Version,
	}
	if stated.XPM.Manifest == "" {
		p.XPack = cmp.Or(p.XPack, usual)
	}

	return p
}

var packageName = regexp.MustCompile(`^(@\w[\w.-]*/)?\w[\w.-]*$`)

// IsPackageName reports whether a name that a server has sent is one that npm cannot take for an option, a path or
// an address.
func IsPackageName(name string) bool { return packageName.MatchString(name) }
