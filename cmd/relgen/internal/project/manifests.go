package project

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/templates"
)

// manifests reads what build systems say of the project. What cannot be read
// says nothing, and Formats are those that its users may want.
func manifests() (all []templates.Project) {
	for _, m := range []struct {
		file string
		read func([]byte) templates.Project
	}{
		{file: "Cargo.toml", read: readCargo},
		{file: "go.mod", read: readGoMod},
		{file: "CMakeLists.txt", read: readCMake},
		{file: "package.json", read: readPackageJSON},
		{file: "build.lua", read: readL3build},
	} {
		if data, err := os.ReadFile(m.file); err == nil {
			all = append(all, m.read(bytes.TrimPrefix(data, []byte("\ufeff"))))
		}
	}
	return append(all, templates.Project{License: readLicense()})
}

var (
	goModule     = regexp.MustCompile(`(?m)^module\s+"?([^\s"]+)`)
	majorVersion = regexp.MustCompile(`/v\d+$`)
	goForge      = regexp.MustCompile(`^(github\.com|codeberg\.org)/[^/]+/[^/]+|^gitlab\.com/[^/]+/[^/]+$`)
)

func readGoMod(data []byte) (p templates.Project) {
	if m := goModule.FindSubmatch(data); m != nil {
		module := majorVersion.ReplaceAllString(string(m[1]), "")
		p.Name = path.Base(module)
		p.Repository = goForge.FindString(module)
	}
	return p
}

// npmValue is a string, or the object that npm takes in its place.
type npmValue struct{ text, Name, Email, URL, Type string }

func (v *npmValue) UnmarshalJSON(data []byte) error {
	type object npmValue
	if json.Unmarshal(data, &v.text) != nil {
		_ = json.Unmarshal(data, (*object)(v)) // any other shape says nothing
	}
	return nil
}

var npmShorthand = regexp.MustCompile(`^(?:github:)?([\w-]+/[\w.-]+)$`)

func readPackageJSON(data []byte) (p templates.Project) {
	var file struct {
		Name, Description, Homepage, License, Repository, Author npmValue
		XPack                                                    json.RawMessage
	}

	if json.Unmarshal(data, &file) != nil {
		return p
	}

	p.Name = file.Name.text[strings.LastIndex(file.Name.text, "/")+1:]
	p.Summary = file.Description.text
	p.Homepage = file.Homepage.text
	p.License = cmp.Or(file.License.text, file.License.Type)
	repository := cmp.Or(file.Repository.text, file.Repository.URL)
	p.Repository = withoutCredentials(npmShorthand.ReplaceAllString(repository, "github.com/$1"))

	nameAndMail := strings.TrimSuffix(file.Author.Name+" <"+file.Author.Email+">", " <>")
	if author := cmp.Or(file.Author.text, nameAndMail); author != "" {
		p.Authors = []string{author}
	}
	if file.XPack != nil {
		p.Formats = []string{"xpm"}
	}

	return p
}

var (
	cmakeProject  = regexp.MustCompile(`(?im)^\s*project\s*\(\s*"?([\w.+-]+)"?((?:"(?:[^"\\]|\\.)*"|[^)"])*)\)`)
	cmakeArgument = regexp.MustCompile(`(DESCRIPTION|HOMEPAGE_URL)\s+(?:"((?:[^"\\]|\\.)*)"|(\S+))`)
)

func readCMake(data []byte) (p templates.Project) {
	m := cmakeProject.FindStringSubmatch(string(data))
	if m == nil {
		return p
	}

	p.Name = m[1]
	for _, argument := range cmakeArgument.FindAllStringSubmatch(m[2], -1) {
		value := strings.ReplaceAll(argument[2]+argument[3], `\"`, `"`)
		if hasVariable := strings.Contains(value, "${"); hasVariable {
			continue
		}

		if argument[1] == "DESCRIPTION" {
			p.Summary = value
		} else {
			p.Homepage = value
		}
	}

	return p
}
