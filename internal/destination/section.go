// Package destination is the description's section "publish". It is apart from the code that publishes, so
// that a program which only emits does not link the network.
//
// Start at [Section].
package destination

import (
	"reflect"
	"regexp"
	"strings"
	"unicode"

	"github.com/relgen/relgen/internal/finding"
)

// Section is the table of destinations. One that is nil is off.
type Section struct {
	Release       *Release `key:"release" doc:"The release page on GitHub, GitLab or Gitea, with the assets and the notes."`
	Homebrew      *Git     `key:"homebrew" doc:"The tap. Default repository: from formats.homebrew.tap."`
	Scoop         *Git     `key:"scoop" doc:"The bucket. Default repository: formats.scoop.bucket."`
	Inqlude       *Git     `key:"inqlude" doc:"Inqlude's repository of manifests, which must be named."`
	Winget        *Winget  `key:"winget" doc:"A pull request, by default to microsoft/winget-pkgs."`
	NPM           *NPM     `key:"npm" doc:"The launcher and the platforms' packages."`
	XPM           *NPM     `key:"xpm" doc:"The xPack, on npm's registry."`
	PyPI          *PyPI    `key:"pypi" doc:"The wheels."`
	CargoPrebuilt *Index   `key:"cargo-prebuilt" doc:"The releases of an index repository."`
}

// Access is what every destination takes.
type Access struct {
	TokenEnv Variable `key:"token_env" doc:"The variable that holds the token."`
}

// Release is the section of the release page.
type Release struct {
	Notes   string   `key:"notes" doc:"A Markdown file, as a template. Its section for this version is taken."`
	Commits *Commits `key:"commits" doc:"List the commits since the last release, after any notes."`
	Draft   bool     `key:"draft" doc:"With true, stop at the draft. A run after someone has published it goes on."`
	Latest  *bool    `key:"latest" doc:"Whether a full release takes the mark latest. Default: if it is the highest."`
	Access
}

// Git is the section of a destination that is a git repository.
type Git struct {
	Repository  Remote `key:"repository" doc:"Any git remote."`
	Branch      string `key:"branch" doc:"The branch to add to. Default: the remote's."`
	PullRequest bool   `key:"pull_request" doc:"With true, open a pull request instead of pushing to the branch."`
	Access
}

// Winget is [Git] with a fork.
type Winget struct {
	Git
	Fork Remote `key:"fork" doc:"Your fork of the repository, which gets the pull request's branch."`
}

// NPM is the section of a destination on npm's registry.
type NPM struct {
	Registry   Remote     `key:"registry" doc:"The registry's address. Default: npm's own setting."`
	Visibility Visibility `key:"access" doc:"restricted or public. Default: as npm has it."`
	Access
}

// Visibility says who may install a package from npm's registry.
type Visibility string

// The visibilities.
const (
	Public     Visibility = "public"
	Restricted Visibility = "restricted"
)

// UnmarshalText refuses any other word.
func (v *Visibility) UnmarshalText(data []byte) error {
	written := Visibility(data)
	if written != Public && written != Restricted {
		return finding.BadValue.New("%q is no kind of access", data).WithHint("write %s or %s", Restricted, Public)
	}

	*v = written

	return nil
}

// PyPI is the section of a Python package index.
type PyPI struct {
	URL   Remote `key:"url" doc:"Where to upload. Default: PyPI."`
	Index Remote `key:"index" doc:"Where to look for what is there. Default: that of url, if known."`
	Access
}

// Index is the section of cargo-prebuilt.
type Index struct {
	Repository Remote `key:"repository,required" doc:"The repository whose releases are the index."`
	Access
}

// Variable is the name of an environment variable.
type Variable string

var (
	variableForm = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	// randomRun is found in tokens, and not in names that people choose.
	randomRun = regexp.MustCompile(`[A-Za-z0-9]{20}`)
)

// UnmarshalText refuses what is no name. It never repeats the value, which may be the token itself.
func (v *Variable) UnmarshalText(data []byte) error {
	if !variableForm.Match(data) || randomRun.Match(data) {
		return finding.BadValue.New("this is not the name of a variable").
			WithHint("write a name such as TAP_TOKEN, without $; if a token stands here, revoke it")
	}

	*v = Variable(data)

	return nil
}

// Remote is the address of a service or a git remote. It holds no password, so it may be printed.
type Remote string

var webLogin = regexp.MustCompile(`(?i)^https?://[^/]*@|^\w+://[^/@]*:[^/@]*@`)

// UnmarshalText refuses an address with a login, and one that a program would take for an option.
func (r *Remote) UnmarshalText(data []byte) error {
	switch text := string(data); {
	case webLogin.MatchString(text):
		return finding.BadValue.New("the address holds a login, which would show in logs").
			WithHint(`put the token in a variable, and name that as "token_env"`)
	case strings.HasPrefix(text, "-") || strings.ContainsFunc(text, unicode.IsControl):
		return finding.BadValue.New("%q is no address", text).
			WithHint("write one such as https://example.org/owner/name")
	}

	*r = Remote(data)

	return nil
}

// Variables lists those that the destinations name as token_env.
func (s Section) Variables() (names []string) {
	for _, section := range reflect.ValueOf(s).Fields() {
		if section.IsNil() {
			continue
		}
		if name := section.Elem().FieldByName("TokenEnv").String(); name != "" {
			names = append(names, name)
		}
	}

	return names
}
