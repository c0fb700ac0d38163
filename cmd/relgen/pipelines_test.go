//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/testdata/fixture"
)

func manualJob(t *testing.T, heading string) string { return manualCode(t, "pipelines.md", heading) }

// manualCode returns the code under a heading of one of the manual's pages.
func manualCode(t *testing.T, file, heading string) string {
	t.Helper()

	page := string(fixture.Read(t, "../../docs/"+file))
	block := regexp.MustCompile("(?s)\n## " + heading + "\n.*?```\\w+\n(.*?)```").FindStringSubmatch(page)
	if block == nil {
		t.Fatalf("the manual has no example under %s", heading)
	}

	return block[1]
}

// job is a project on a CI runner, with one build in a subfolder of dist.
type job struct {
	*forge
	dir string
	env []string
}

func newJob(t *testing.T, tag string, edits ...string) *job {
	t.Helper()
	fixture.Need(t, "make", "jq", "git")

	edits = append(edits,
		"formats:", "include: ['*', '*/*.zip']\nallow: [no-openpgp]\nformats:",
		"  openpgp:\n    key_file: openpgp.key\n", "",
		"    key_file: minisign.key\n", "",
	)
	j := &job{forge: newForge(t), dir: sample(t, edits...)}
	fixture.Write(t, filepath.Join(j.dir, "Makefile"), []byte("archives:\n\n"+manualJob(t, "make")))
	fixture.Run(t, j.dir, []string{"TAG=" + tag}, "sh", "-ec", `
		mkdir dist/windows; mv dist/*windows*.zip dist/windows; mv minisign.pub release.pub
		git init -q; git -c user.name=Test -c user.email=test@example.org commit -qm first --allow-empty
		git tag "$TAG"`)

	j.env = []string{
		"RELGEN_MINISIGN_KEY=" + string(fixture.Read(t, filepath.Join(j.dir, "minisign.key"))),
		"GH_TOKEN=" + forgeToken, "GH_HOST=github.localhost", "GH_REPO=github.localhost/example/hello",
		"GH_CONFIG_DIR=" + t.TempDir(), "GH_NO_UPDATE_NOTIFIER=1",
		"HTTP_PROXY=" + j.URL, "http_proxy=" + j.URL, "NO_PROXY=127.0.0.1", "no_proxy=127.0.0.1",
	}

	return j
}

func TestMakeTarget(t *testing.T) {
	fixture.Need(t, "gh")
	t.Parallel()

	j := newJob(t, "1.2.3")
	fixture.Run(t, j.dir, j.env, "make", "release", "VERSION=1.2.3")
	j.checkLinks(filepath.Join(j.dir, "dist"))
}

func TestGitLabJob(t *testing.T) {
	fixture.Need(t, "curl")
	t.Parallel()

	var pipeline struct{ Release struct{ Script []string } }
	fixture.Must(t, yaml.Unmarshal([]byte(manualJob(t, "GitLab")), &pipeline))

	j := newJob(t, "v1.2.3", "github.com/example/hello", "gitlab.com/example/group/hello")
	script := strings.Join(pipeline.Release.Script, "\n")
	env := append(slices.Clone(j.env), "CI_COMMIT_TAG=v1.2.3", "CI_PROJECT_ID=42", "CI_API_V4_URL="+j.URL+"/api/v4")
	fixture.Run(t, j.dir, append(env, "CI_JOB_TOKEN="+forgeToken), "sh", "-ec", script)
	j.checkLinks(filepath.Join(j.dir, "dist"))

	refused := exec.Command("sh", "-ec", script)
	refused.Dir = j.dir
	refused.Env = append(append(os.Environ(), env...), "CI_JOB_TOKEN=wrong")
	if output, err := refused.CombinedOutput(); err == nil || !bytes.Contains(output, []byte("returned error: 404")) {
		t.Errorf("the job did not end at its refused upload: %v\n%s", err, output)
	}
}

type step struct {
	ID, Uses, Run string
	Env           map[string]string
}

type action struct {
	Inputs  map[string]struct{ Default string }
	Outputs map[string]struct{ Value string }
	Runs    struct{ Steps []step }
}

func readAction(t *testing.T) (a action) {
	t.Helper()
	fixture.Must(t, yaml.Unmarshal(fixture.Read(t, "../../action.yml"), &a))

	return a
}

// runner runs shell steps as GitHub's does.
type runner struct {
	*job
	temp   string
	values map[string]string // by the expression that gives them
}

var (
	expression = regexp.MustCompile(`\$\{\{ (.*?) \}\}`)
	stepOutput = regexp.MustCompile(`(?m)^(\w+)(?:=(.*)|<<end/\n((?s).*?)\nend/)$`)
)

func (r *runner) expand(text string) string {
	return expression.ReplaceAllStringFunc(text, func(whole string) string {
		value, known := r.values[expression.FindStringSubmatch(whole)[1]]
		if !known {
			r.t.Errorf("%s has no value", whole)
		}

		return value
	})
}

func (r *runner) run(s step, outer map[string]string) {
	if strings.Contains(s.Run, "${{") {
		r.t.Errorf("a value is put into the shell's text: %s", s.Run)
	}

	output := fixture.Write(r.t, filepath.Join(r.temp, "output"), nil)
	folders := strings.Fields(string(fixture.Read(r.t, filepath.Join(r.temp, "path"))))
	env := append(slices.Clone(r.env), "GITHUB_OUTPUT="+output)
	env = append(env, "PATH="+strings.Join(append(folders, os.Getenv("PATH")), ":"))
	for _, variables := range []map[string]string{outer, s.Env} {
		for name, value := range variables {
			env = append(env, name+"="+r.expand(value))
		}
	}

	fixture.Run(r.t, r.dir, env, "bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", s.Run)

	for _, m := range stepOutput.FindAllStringSubmatch(string(fixture.Read(r.t, output)), -1) {
		r.values["steps."+s.ID+".outputs."+m[1]] = m[2] + m[3]
	}
}

func (r *runner) runAction(caller step) {
	a := readAction(r.t)
	for name, input := range a.Inputs {
		r.values["inputs."+name] = input.Default
	}

	for _, s := range a.Runs.Steps {
		if s.Run != "" {
			r.run(s, caller.Env)
		}
	}

	for name, output := range a.Outputs {
		r.values["steps."+caller.ID+".outputs."+name] = r.expand(output.Value)
	}
}

func TestGitHubJob(t *testing.T) {
	fixture.Need(t, "gh", "bash")
	t.Parallel()

	var workflow struct {
		Jobs struct{ Release struct{ Steps []step } }
	}
	fixture.Must(t, yaml.Unmarshal([]byte(manualJob(t, "GitHub Actions")), &workflow))

	root, err := filepath.Abs("../..")
	fixture.Must(t, err)

	r := &runner{job: newJob(t, "cli/v1.2.3"), temp: t.TempDir()}
	summary := filepath.Join(r.temp, "summary")
	r.values = map[string]string{
		"github.token":                       forgeToken,
		"secrets.RELGEN_MINISIGN_KEY":        string(fixture.Read(t, filepath.Join(r.dir, "minisign.key"))),
		"secrets.RELGEN_MINISIGN_PASSPHRASE": "",
	}
	r.env = append(r.env, "RELGEN_MINISIGN_KEY=", "GITHUB_REF_TYPE=tag", "GITHUB_REF_NAME=cli/v1.2.3", "GOPROXY=off",
		"GITHUB_ACTION_PATH="+root, "RUNNER_TEMP="+r.temp, "GITHUB_STEP_SUMMARY="+summary,
		"GITHUB_PATH="+fixture.Write(t, filepath.Join(r.temp, "path"), nil))

	for _, s := range workflow.Jobs.Release.Steps {
		if strings.HasPrefix(s.Uses, "relgen/") {
			r.runAction(s)
		} else if s.Run != "" {
			r.run(s, nil)
		}
	}

	r.checkLinks(filepath.Join(r.dir, "dist"))

	isPage := bytes.Equal(fixture.Read(t, summary), fixture.Read(t, filepath.Join(r.assets, "downloads.md")))
	if version := r.values["steps.relgen.outputs.version"]; version != "1.2.3" || !isPage {
		t.Errorf("the version is %q; the summary is the page: %t", version, isPage)
	}
}

func TestActionlint(t *testing.T) {
	fixture.Need(t, "actionlint", "shellcheck", "git")
	t.Parallel()

	// As a local action, its metadata, inputs and outputs are checked too.
	dir := t.TempDir()
	workflow := strings.Replace(manualJob(t, "GitHub Actions"), "relgen/relgen@main", "./", 1)
	fixture.Write(t, filepath.Join(dir, ".github/workflows/release.yml"), []byte(workflow))
	fixture.Write(t, filepath.Join(dir, "action.yml"), fixture.Read(t, "../../action.yml"))
	fixture.Run(t, dir, nil, "git", "init", "-q")
	fixture.Run(t, dir, nil, "actionlint")

	for _, s := range readAction(t).Runs.Steps {
		fixture.Run(
			t,
			dir,
			nil,
			"shellcheck",
			"--shell=bash",
			fixture.Write(t, filepath.Join(dir, "step"), []byte(s.Run)),
		)
	}
}
