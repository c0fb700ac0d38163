package project

import (
	"bytes"
	"cmp"
	_ "embed"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/sign"
)

// WorkflowFile is where GitHub looks for the workflow.
const WorkflowFile = ".github/workflows/release.yml"

//go:embed release.yml.tmpl
var workflowText string

var workflowTemplate = template.Must(template.New("").Delims("[[", "]]").Parse(workflowText))

// workflow is what varies in the template. Its paths are written as YAML.
type workflow struct {
	Dist, Upload, Download string
	Keys, Tokens           []string // the names of secrets
	IsTrusted              bool     // a registry may take the job's identity for a token
}

// workflowSections are the description's keys that say which secrets a release needs.
type workflowSections struct {
	Sign    sign.Section        `key:"sign,names"`
	Publish destination.Section `key:"publish,names"`
}

// Workflow returns a GitHub workflow for a description, and notes on what its user must still do.
func Workflow(description string) ([]byte, []finding.Finding, error) {
	// Faults in the description are emit's to report.
	var sections workflowSections
	r, err := build.Load(build.Options{Description: description, Sections: &sections})
	if r == nil {
		return nil, nil, err
	}

	w := workflow{Dist: text.OneLine(filepath.ToSlash(r.Dist))}
	w.Upload, w.Download = artifactPaths(filepath.ToSlash(r.Dist), filepath.ToSlash(r.Out))
	w.addTokens(sections.Publish)
	notes := w.addKeys(sections.Sign)

	var out bytes.Buffer
	err = workflowTemplate.Execute(&out, w)

	return out.Bytes(), notes, err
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

func (w *workflow) addKeys(signers sign.Section) (notes []finding.Finding) {
	for _, kind := range signers.Kinds() {
		if kind.Key == nil {
			notes = append(
				notes,
				*finding.NoCommand.New("the workflow does not set up %s, which signs through a program", kind.Title).
					WithHint("add the steps that install it and give it its key"),
			)

			continue
		}

		key := cmp.Or(kind.Key.Variable, kind.Variable("key"))
		w.Keys = append(w.Keys, key, cmp.Or(kind.Passphrase.Variable, kind.Variable("passphrase")))
		if kind.Key.File != "" {
			notes = append(notes, *finding.NoCommand.New("the workflow will not have the file %s", kind.Key.File).
				WithHint("remove key_file under sign.%s, and store the key as the secret %s", kind.Name, key))
		}
	}

	return notes
}

func (w *workflow) addTokens(s destination.Section) {
	w.Tokens = []string{"GITHUB_TOKEN"}
	w.IsTrusted = s.NPM != nil || s.XPM != nil || s.PyPI != nil
	if s.NPM != nil || s.XPM != nil {
		w.Tokens = append(w.Tokens, "NPM_TOKEN")
	}
	if s.PyPI != nil {
		w.Tokens = append(w.Tokens, "PYPI_TOKEN")
	}

	for _, variable := range s.Variables() {
		if !slices.Contains(w.Tokens, variable) {
			w.Tokens = append(w.Tokens, variable)
		}
	}
}
