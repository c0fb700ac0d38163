package project

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/BurntSushi/toml"

	"github.com/relgen/relgen/templates"
)

// tomlText takes a string and passes over any other value, such as Cargo's
// {workspace = true}.
type tomlText string

func (t *tomlText) UnmarshalTOML(value any) error {
	s, _ := value.(string)
	*t = tomlText(s)

	return nil
}

// tomlList is [tomlText] for a list.
type tomlList []string

func (l *tomlList) UnmarshalTOML(value any) error {
	items, _ := value.([]any)
	for _, item := range items {
		if s, ok := item.(string); ok {
			*l = append(*l, s)
		}
	}

	return nil
}

type crate struct {
	Name, Description, License, Homepage, Repository tomlText
	Authors                                          tomlList
	Metadata                                         struct{ Dist distSettings }
}

type cargoFile struct {
	Dist      distSettings // in dist's own files
	Package   crate
	Bin       []struct{}
	Workspace struct {
		Package        crate
		Members        tomlList
		DefaultMembers tomlList `toml:"default-members"`
		Metadata       struct{ Dist distSettings }
	}
}

func readCargo(data []byte) (templates.Project, bool) {
	var file cargoFile
	if _, err := toml.Decode(string(data), &file); err != nil {
		return templates.Project{}, false
	}

	own := file.Package
	if own.Name == "" {
		own = mainMember(file)
	}

	shared := file.Workspace.Package
	if own.Authors == nil {
		own.Authors = shared.Authors
	}

	return templates.Project{
		Name:       string(own.Name),
		Summary:    string(cmp.Or(own.Description, shared.Description)),
		License:    string(cmp.Or(own.License, shared.License)),
		Homepage:   string(cmp.Or(own.Homepage, shared.Homepage)),
		Repository: string(cmp.Or(own.Repository, shared.Repository)),
		Authors:    own.Authors,
		Tap:        own.Metadata.Dist.or(file.Dist).or(file.Workspace.Metadata.Dist).tap(),
	}, true
}

// mainMember returns the workspace's one program, or the one named as its folder.
func mainMember(workspace cargoFile) crate {
	globs := workspace.Workspace.DefaultMembers
	if len(globs) == 0 {
		globs = workspace.Workspace.Members
	}

	var members, programs []crate
	for _, glob := range globs {
		files, _ := filepath.Glob(filepath.Join(glob, "Cargo.toml")) // a wrong glob has no members
		for _, file := range files {
			var member cargoFile
			if _, err := toml.DecodeFile(file, &member); err != nil || member.Package.Name == "xtask" {
				continue
			}

			members = append(members, member.Package)
			if len(member.Bin) > 0 || exists(filepath.Join(filepath.Dir(file), "src/main.rs")) {
				programs = append(programs, member.Package)
			}
		}
	}

	if len(programs) == 0 {
		programs = members
	}

	folder, _ := os.Getwd() // without it, no name is the folder's
	for _, program := range programs {
		if len(programs) == 1 || string(program.Name) == filepath.Base(folder) {
			return program
		}
	}

	return crate{}
}
