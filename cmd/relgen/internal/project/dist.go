package project

import (
	"cmp"
	"path"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/relgen/relgen/templates"
)

// distSettings are those of dist, once cargo-dist. They stand in its own file, or in Cargo.toml.
type distSettings struct{ Tap, Formula tomlText }

// or fills in what the settings leave out from those of a wider scope.
func (s distSettings) or(wider distSettings) distSettings {
	return distSettings{Tap: cmp.Or(s.Tap, wider.Tap), Formula: cmp.Or(s.Formula, wider.Formula)}
}

// tap returns the repository of the formula, with the variable that dist's workflow uses. A package may name
// its formula and leave the repository to its workspace.
func (s distSettings) tap() templates.Remote {
	if !ownerAndName.MatchString(string(s.Tap)) {
		return templates.Remote{Name: string(s.Formula)}
	}

	return templates.Remote{URL: string(s.Tap), TokenEnv: "HOMEBREW_TAP_TOKEN", Name: string(s.Formula)}
}

// readDistWorkspace takes the project's facts from the file itself, or else from the workspace's only member.
func readDistWorkspace(data []byte) (p templates.Project, isUnderstood bool) {
	var file struct {
		Workspace struct{ Members tomlList }
		Package   crate
		Dist      distSettings
	}
	if _, err := toml.Decode(string(data), &file); err != nil {
		return p, false
	}

	if file.Package.Name != "" {
		p, _ = readCargo(data) // its package is written as Cargo's is
	} else if len(file.Workspace.Members) == 1 {
		p = readDistMember(file.Workspace.Members[0])
	}

	own := distSettings{Tap: tomlText(p.Tap.URL), Formula: tomlText(p.Tap.Name)}
	p.Tap = own.or(file.Dist).tap()

	return p, true
}

// readDistMember reads the manifest of a member such as "cargo:cli". What cannot be read says nothing.
func readDistMember(member string) (p templates.Project) {
	kind, folder, _ := strings.Cut(member, ":")

	file, read := "Cargo.toml", readCargo
	switch kind {
	case "dist":
		file = "dist.toml"
	case "npm":
		file, read = "package.json", readPackageJSON
	}

	if data, err := readWithoutBOM(path.Join(folder, file)); err == nil {
		p, _ = read(data)
	}

	return p
}
