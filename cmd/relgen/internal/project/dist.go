package project

import (
	"path"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/relgen/relgen/templates"
)

// distSettings are those of dist, once cargo-dist. They stand in its own file, or in Cargo.toml.
type distSettings struct{ Tap tomlText }

// tap returns the repository of the formula, with the variable that dist's workflow uses.
func (s distSettings) tap() templates.Remote {
	if !ownerAndName.MatchString(string(s.Tap)) {
		return templates.Remote{}
	}

	return templates.Remote{URL: string(s.Tap), TokenEnv: "HOMEBREW_TAP_TOKEN"}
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
	p.Tap = file.Dist.tap()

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
