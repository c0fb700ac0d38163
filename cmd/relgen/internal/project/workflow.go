package project

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
)

// WorkflowFile is where GitHub looks for the workflow.
const WorkflowFile = ".github/workflows/release.yml"

// ActionPlaceholder stands for relgen's action until the user names its address. No account's name can
// hold an angle bracket, so nobody can register this one and receive the workflow's secrets.
const ActionPlaceholder = "<OWNER>/<REPO>@<REF>"

//go:embed release.yml.tmpl
var workflowText string

var workflowTemplate = template.Must(template.New("").Delims("[[", "]]").Parse(workflowText))

// workflow is what varies in the template. Its pattern and its paths are written as YAML.
type workflow struct {
	Action, TagPattern     string
	Dist, Upload, Download string

	// The job that builds and signs.
	Keys                      []secretVariable
	NeedsCosign, SignsKeyless bool

	// The job that publishes.
	Tokens      []secretVariable
	Permissions []string // what it may write, besides "contents"
	NeedsNode   bool

	notes []finding.Finding // on what the user must still do
}

// workflowSections are the description's keys that say what a release needs.
type workflowSections struct {
	Formats json.RawMessage     `key:"formats,names"`
	Sign    sign.Section        `key:"sign,names"`
	Publish destination.Section `key:"publish,names"`
}

// Workflow returns a GitHub workflow for a description, and notes on what its user must still do.
// action is the address of relgen's action. It is empty, or has passed [CheckAction].
func Workflow(ctx context.Context, description, action string) ([]byte, []finding.Finding, error) {
	// Faults in the description are emit's to report.
	var sections workflowSections
	r, err := build.Load(build.Options{Description: description, Sections: &sections})
	if r == nil {
		return nil, nil, err
	}

	own := host.Parse(r.Repository, r.Host)
	if err := CheckWorkflowHost(own); err != nil {
		return nil, nil, err
	}

	pattern, err := tagPattern(ctx, description)
	if err != nil {
		return nil, nil, err
	}

	w := workflow{TagPattern: text.YAML(pattern)}
	w.setAction(action)
	w.setFolders(r)
	w.addTokens(sections, own)
	if err := w.addKeys(sections.Sign); err != nil {
		return nil, nil, err
	}
	w.noteRenamedSecrets()

	var out bytes.Buffer
	err = workflowTemplate.Execute(&out, w)

	return out.Bytes(), w.notes, err
}

// CheckWorkflowHost refuses a repository whose host cannot run the workflow. An unknown host may be
// a company's own GitHub, and passes.
func CheckWorkflowHost(own host.Repository) error {
	const problem = "the workflow is for GitHub Actions, and this project is on %s"

	switch own.Host {
	case host.GitLab:
		return finding.BadValue.New(problem, own.Host.Name).
			WithHint(`leave --workflow out, and copy the jobs under "GitLab" in relgen's docs/pipelines.md`)
	case host.Gitea:
		return finding.BadValue.New(problem, own.Host.Name).
			WithHint(`leave --workflow out, and run "relgen emit" and "relgen publish" in one job, with GITEA_TOKEN set`)
	}

	return nil
}

// actionForm is OWNER/REPO@REF, with a folder allowed after REPO. It takes nothing that YAML or
// GitHub's expressions would read as more than text.
var actionForm = regexp.MustCompile(`^[A-Za-z0-9][\w-]*(/[\w.-]+)+@\w[\w.+/-]*$`)

// CheckAction refuses what is not the address of an action.
func CheckAction(address string) error {
	// The manual's own words name an account that belongs to someone else.
	isExample := strings.HasPrefix(address, "OWNER/")
	if isExample || strings.Contains(address, "..") || !actionForm.MatchString(address) {
		return fmt.Errorf("--action takes your own copy of relgen's repository as OWNER/REPO@REF, not %q", address)
	}

	return nil
}

func (w *workflow) note(f *finding.Finding) { w.notes = append(w.notes, *f) }

func (w *workflow) setAction(address string) {
	w.Action = cmp.Or(address, ActionPlaceholder)
	if address == "" {
		w.note(finding.NoCommand.New("the workflow cannot run yet, since %s stands for relgen's action", ActionPlaceholder).
			WithHint("put the address of your own copy of relgen there, as --action does; the action gets your keys and tokens"))
	}
}

func (w *workflow) setFolders(r *build.Release) {
	dist := filepath.ToSlash(r.Dist)
	out := filepath.ToSlash(r.Out)
	w.Dist = text.OneLine(dist)
	w.Upload, w.Download = artifactPaths(dist, out)

	if !filepath.IsLocal(r.Dist) || !filepath.IsLocal(r.Out) {
		w.note(finding.NoCommand.New("the workflow may not find the release's files, since they lie outside the project").
			WithHint(`set "dist" and "out" to folders inside it`))
	}
}

// artifactPaths returns what to upload, and where to put it back. An artifact starts at the folder that holds
// all of its paths.
func artifactPaths(dist, out string) (upload, download string) {
	holds := func(folder, inner string) bool { return folder == "." || strings.HasPrefix(inner+"/", folder+"/") }

	common := dist
	for !holds(common, out) && common != path.Dir(common) {
		common = path.Dir(common)
	}
	if common == dist || common == out {
		return yamlPath(common), yamlPath(common)
	}

	return text.YAML(dist + "\n" + out), yamlPath(common)
}

var plainPath = regexp.MustCompile(`^[a-z][\w/-]*$`)

func yamlPath(folder string) string {
	if plainPath.MatchString(folder) {
		return folder
	}

	return text.YAML(folder)
}
