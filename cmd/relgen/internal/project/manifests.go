package project

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/url"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/relgen/relgen/templates"
)

// manifestReader takes a project's facts from the file of a build system or a release tool, and reports whether it
// understood it.
type manifestReader func(data []byte) (p templates.Project, isUnderstood bool)

// manifestReaders are in the order in which their facts count.
var manifestReaders = []struct {
	file string
	read manifestReader
}{
	{file: ".goreleaser.yaml", read: readGoReleaser},
	{file: ".goreleaser.yml", read: readGoReleaser},
	{file: "goreleaser.yaml", read: readGoReleaser},
	{file: "goreleaser.yml", read: readGoReleaser},
	{file: ".config/goreleaser.yaml", read: readGoReleaser},
	{file: ".config/goreleaser.yml", read: readGoReleaser},
	{file: "dist-workspace.toml", read: readDistWorkspace},
	{file: "Cargo.toml", read: readCargo},
	{file: "go.mod", read: readGoMod},
	{file: "CMakeLists.txt", read: readCMake},
	{file: "package.json", read: readPackageJSON},
	{file: l3buildFile, read: readL3build},
}

// manifests reads what build systems say of the project. What cannot be read says nothing.
func manifests() (all []templates.Project) {
	for _, reader := range manifestReaders {
		data, err := readWithoutBOM(reader.file)
		if err != nil {
			continue
		}

		if p, isUnderstood := reader.read(data); isUnderstood {
			all = append(all, p)
		}
	}

	return append(all, templates.Project{License: readLicense()})
}

// manifestText returns a file of the project's folder. One that its reader does not understand counts as missing.
func manifestText(file string) (data []byte, exists bool) {
	data, err := readWithoutBOM(file)
	if err != nil {
		return nil, false
	}

	for _, reader := range manifestReaders {
		if reader.file == file {
			_, isUnderstood := reader.read(data)

			return data, isUnderstood
		}
	}

	return data, true
}

func readWithoutBOM(file string) ([]byte, error) {
	data, err := os.ReadFile(file)

	return bytes.TrimPrefix(data, []byte("\ufeff")), err
}

var (
	goModule     = regexp.MustCompile(`(?m)^module\s+"?([^\s"]+)`)
	majorVersion = regexp.MustCompile(`/v\d+$`)
	goForge      = regexp.MustCompile(`^(github\.com|codeberg\.org)/[^/]+/[^/]+|^gitlab\.com/[^/]+/[^/]+$`)
)

func readGoMod(data []byte) (templates.Project, bool) {
	m := goModule.FindSubmatch(data)
	if m == nil {
		return templates.Project{}, false
	}

	module := majorVersion.ReplaceAllString(string(m[1]), "")

	return templates.Project{Name: path.Base(module), Repository: goForge.FindString(module)}, true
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

func readPackageJSON(data []byte) (p templates.Project, isUnderstood bool) {
	var file struct {
		Name, Description, Homepage, License, Repository, Author npmValue
	}

	if json.Unmarshal(data, &file) != nil {
		return p, false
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

	return p, true
}

var (
	cmakeProject  = regexp.MustCompile(`(?im)^\s*project\s*\(\s*"?([\w.+-]+)"?((?:"(?:[^"\\]|\\.)*"|[^)"])*)\)`)
	cmakeArgument = regexp.MustCompile(`(DESCRIPTION|HOMEPAGE_URL)\s+(?:"((?:[^"\\]|\\.)*)"|(\S+))`)
)

func readCMake(data []byte) (p templates.Project, isUnderstood bool) {
	m := cmakeProject.FindStringSubmatch(string(data))
	if m == nil {
		return p, false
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

	return p, true
}

var ownerAndName = regexp.MustCompile(`^\w[\w.-]*(/\w[\w.-]*)+$`)

// besideProject completes an address of the form OWNER/NAME, with the server of the project's repository.
func besideProject(address, repository string) string {
	if !ownerAndName.MatchString(address) {
		return address
	}

	own, err := url.Parse(repository)
	if err != nil || own.Host == "" {
		return "https://github.com/" + address
	}

	return own.Scheme + "://" + own.Host + "/" + address
}
