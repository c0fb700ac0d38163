// Package description reads relgen.yaml, and checks each of its values.
//
// Start at [Description], which lists the top-level keys, and at [Description.Read].
package description

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/yamldoc"
)

// Description holds the keys that every run needs. The formats and signers bring their own.
type Description struct {
	Name       segment `key:"name,required" doc:"The project's name, as in the built files' names."`
	Version    Version `key:"version" doc:"The version, as text. Default: from GoReleaser, the git tag or the files' names."`
	Tag        string  `key:"tag" doc:"The release's git tag; a template such as cli/v{{.Version}}. Default: found in git."`
	Date       Date    `key:"date" doc:"The release date, as 2026-12-21. Default: from SOURCE_DATE_EPOCH, GoReleaser, git or the clock."`
	Prerelease *bool   `key:"prerelease" doc:"Whether this is a pre-release. Default: from the version, as with rc, beta or dev."`

	DisplayName  string     `key:"display_name" doc:"The name that people read. Default: name."`
	Summary      string     `key:"summary" doc:"One line on what the project does."`
	Description  string     `key:"description" doc:"Longer text, in Markdown."`
	License      string     `key:"license" doc:"An SPDX expression, such as MIT OR Apache-2.0."`
	Authors      []string   `key:"authors" doc:"Each as Name <mail>."`
	Homepage     Address    `key:"homepage" doc:"The project's web page."`
	Repository   repository `key:"repository" doc:"The source repository, as a URL or as git@host:owner/name.git."`
	Host         hostName   `key:"host" doc:"The kind of the repository's server: github, gitlab or gitea, which is also Forgejo. Default: from its address."`
	DownloadURL  string     `key:"download_url" doc:"The folder that the built files are uploaded to; a template. Default: the release of a GitHub, GitLab or Gitea repository."`
	Keywords     []string   `key:"keywords" doc:"Words to find the project by, for npm, PyPI and winget."`
	InstallNotes string     `key:"install_notes" doc:"Text for users, shown by each channel that can show text."`
	Test         []string   `key:"test" doc:"A command of the release that must succeed, such as hello --version. It is words, not shell."`
	Bins         []string   `key:"bins" doc:"The programs to install, by name or by path in the archives. Default: those found."`

	Dist string `key:"dist" doc:"The folder of built files. Default: dist."`
	Out  string `key:"out" doc:"The folder to write to. Default: the same as dist."`
	Filter
	Inspect *bool        `key:"inspect" doc:"With false, files are judged by name and never unpacked."`
	Files   []Correction `key:"files" doc:"Corrections to what was detected. Later entries win."`

	Allow []warningCode `key:"allow" doc:"The codes of warnings that are meant. They become notes."`
}

// Correction is an entry of "files", which overrides what was detected.
type Correction struct {
	Match      []Glob         `key:"match,required" doc:"A glob for the files to correct."`
	OS         systemName     `key:"os" doc:"The operating system; source; or any, for software that runs wherever its interpreter does."`
	Arch       []architecture `key:"arch" doc:"The architecture, or several."`
	Libc       libcName       `key:"libc" doc:"The C library that the programs need."`
	Variant    variant        `key:"variant" doc:"What tells this build from another for the same platform, such as v7."`
	Edition    *string        `key:"edition" doc:"What tells this build from the plain one, such as cuda12. An empty text makes it the plain one."`
	Class      className      `key:"class" doc:"The kind of file."`
	MacOSMin   macOSRelease   `key:"macos_min" doc:"The oldest macOS that it runs on, such as 10.13."`
	Deprecated string         `key:"deprecated" doc:"A message for users of a file that later releases will drop."`
}

// Schema returns the JSON Schema of a description. sections is nil, or points to a struct
// with further top-level keys.
func Schema(sections any) ([]byte, error) {
	data, err := json.MarshalIndent(yamldoc.Describe("relgen.yaml", targets(&Description{}, sections)...), "", "\t")

	for _, form := range []*regexp.Regexp{listOfWords, innermostObject} {
		data = form.ReplaceAllFunc(data, func(part []byte) []byte { return lineStart.ReplaceAll(part, nil) })
	}

	return data, err
}

// These parts each stand on one line, which keeps the schema small.
var (
	listOfWords     = regexp.MustCompile(`\[(\n\t+"[^"\n]*",?)+\n\t*\]`)
	innermostObject = regexp.MustCompile(`\{(\n\t+"[^\n]*[^{[\n])+\n\t*\}`)
	lineStart       = regexp.MustCompile(`\n\t*`)
)

func targets(d *Description, sections any) []any {
	if sections == nil {
		return []any{d}
	}
	return []any{d, sections}
}

// Read fills d and sections from a file, and returns all the errors that it finds. The document
// knows the line of each key. It is nil if nothing of the file could be understood.
func (d *Description) Read(path string, sections any) (*yamldoc.Document, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, finding.NoDescription.New("%s: %w", path, fs.ErrNotExist).
			WithHint(`run "relgen init" to write a description, or name one with -c`)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()

	data, err := io.ReadAll(io.LimitReader(file, yamldoc.MaxSize+1))
	if err != nil {
		return nil, err
	}

	return yamldoc.Decode(path, data, targets(d, sections)...)
}
