//go:build unix

package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/testdata/fixture"
)

// ciJob is a project on a CI runner, with one build in a subfolder of dist.
type ciJob struct {
	*forge
	dir string
	env []string
}

func newCIJob(t *testing.T, tag, host string) *ciJob {
	t.Helper()
	fixture.Need(t, "make", "jq", "git")

	j := &ciJob{forge: newForge(t)}
	j.project.Tags = []string{tag}
	j.dir = sample(t,
		"https://github.com/example/hello", j.URL+"/example/hello\nhost: "+host,
		"formats:", "include: ['*', '*/*.zip']\nallow: [no-openpgp]\nformats:",
		"  openpgp:\n    key_file: openpgp.key\n", "",
		"    key_file: minisign.key\n", "",
		"  ssh:\n    key_file: ssh.key\n", "",
	)
	fixture.Write(t, filepath.Join(j.dir, "Makefile"), []byte(".PHONY: dist\narchives dist:\n\n"+manualJob(t, "make")))
	fixture.Run(t, j.dir, []string{"TAG=" + tag}, "sh", "-ec", `
		mkdir dist/windows; mv dist/*windows*.zip dist/windows; mv minisign.pub release.pub
		git init -q; git -c user.name=Test -c user.email=test@example.org commit -qm first --allow-empty
		git tag "$TAG"`)

	return j
}

func (j *ciJob) key() string { return string(fixture.Read(j.t, filepath.Join(j.dir, "minisign.key"))) }

func TestMakeTarget(t *testing.T) {
	t.Parallel()
	j := newCIJob(t, "1.2.3", "github")
	env := []string{"RELGEN_MINISIGN_KEY=" + j.key(), "GITHUB_TOKEN=", "GH_TOKEN=" + forgetest.Token}
	fixture.Run(t, j.dir, env, "make", "release", "VERSION=1.2.3")
	j.checkLinks(filepath.Join(j.dir, "dist"))
}

func TestGitLabJobs(t *testing.T) {
	t.Parallel()
	var pipeline struct{ Build, Publish struct{ Script []string } }
	fixture.Must(t, yaml.Unmarshal([]byte(manualJob(t, "GitLab")), &pipeline))

	j := newCIJob(t, "v1.2.3", "gitlab")
	env := []string{
		"CI_COMMIT_TAG=v1.2.3",
		"CI_PROJECT_PATH=example/hello",
		"GITLAB_TOKEN=",
		"CI_JOB_TOKEN=" + forgetest.JobToken,
	}
	fixture.Run(t, j.dir, append(env, "RELGEN_MINISIGN_KEY="+j.key()), "sh", "-ec", strings.Join(pipeline.Build.Script, "\n"))
	fixture.Run(t, j.dir, env, "sh", "-ec", strings.Join(pipeline.Publish.Script, "\n"))
	j.checkLinks(filepath.Join(j.dir, "dist"))
}

type step struct {
	ID, If, Uses, Run string
	Env, With         map[string]string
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
	*ciJob
	temp   string
	values map[string]string // by the expression that gives them
}

var (
	expression = regexp.MustCompile(`\$\{\{ (.*?) \}\}`)
	stepOutput = regexp.MustCompile(`(?m)^(\w+)(?:=(.*)|<<end/\n(?:((?s).*?)\n)??end/)$`)
	condition  = regexp.MustCompile(`^(\S+) == 'true'$`)
)

func newRunner(j *ciJob) *runner {
	root, err := filepath.Abs("../..")
	fixture.Must(j.t, err)

	r := &runner{ciJob: j, temp: j.t.TempDir(), values: map[string]string{}}
	r.env = append(r.env, "GITHUB_ACTIONS=true", "GOPROXY=off", "GITHUB_WORKSPACE="+r.dir,
		"GITHUB_ACTION_PATH="+root, "RUNNER_TEMP="+r.temp, "GITHUB_STEP_SUMMARY="+filepath.Join(r.temp, "summary"),
		"GITHUB_PATH="+fixture.Write(r.t, filepath.Join(r.temp, "path"), nil))

	return r
}

// isDue reports whether a step has no condition, or one that holds.
func (r *runner) isDue(s step) bool {
	if s.If == "" {
		return true
	}

	m := condition.FindStringSubmatch(s.If)
	if m == nil {
		r.t.Fatalf("the runner cannot read the condition %s", s.If)
	}

	return r.values[m[1]] == "true"
}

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
	r.values["github.action_repository"], r.values["github.action_ref"], _ = strings.Cut(caller.Uses, "@")
	delete(r.values, "steps.download.outputs.build")
	for name, input := range a.Inputs {
		r.values["inputs."+name] = cmp.Or(caller.With[name], input.Default)
	}

	for _, s := range a.Runs.Steps {
		if s.Run != "" && r.isDue(s) {
			r.run(s, caller.Env)
		}
	}

	if caller.With["command"] == "install" {
		return
	}
	for name, output := range a.Outputs {
		r.values["steps."+caller.ID+".outputs."+name] = r.expand(output.Value)
	}
}

// runWorkflow runs both jobs of a workflow. The second gets a fresh copy of the project, with only what the
// artifact carries.
func (r *runner) runWorkflow(text []byte) {
	var workflow struct {
		Jobs struct{ Build, Publish struct{ Steps []step } }
	}
	fixture.Must(r.t, yaml.Unmarshal(text, &workflow))

	r.env = append(r.env, "GITHUB_REF_TYPE=tag", "GITHUB_REF_NAME="+r.project.Tags[0])

	var artifact string
	for _, s := range slices.Concat(workflow.Jobs.Build.Steps, workflow.Jobs.Publish.Steps) {
		switch name, _, _ := strings.Cut(s.Uses, "@"); name {
		case "":
			r.run(s, nil)
		case "example/relgen":
			s.ID = cmp.Or(s.With["command"], "emit")
			r.runAction(s)
		case "actions/upload-artifact":
			artifact = filepath.Join(r.dir, s.With["path"])
			if s.With["include-hidden-files"] != "true" {
				fixture.Must(r.t, os.RemoveAll(filepath.Join(artifact, ".relgen")))
			}
		case "actions/download-artifact":
			description := fixture.Read(r.t, filepath.Join(r.dir, descriptionFile))
			r.dir = r.t.TempDir()
			fixture.Write(r.t, filepath.Join(r.dir, descriptionFile), description)
			fixture.Must(r.t, os.CopyFS(filepath.Join(r.dir, s.With["path"]), os.DirFS(artifact)))
		}
	}
}

const actionAddress = "example/relgen@main"

// workflowOf returns the workflow that init writes for the description in a folder.
func workflowOf(t *testing.T, dir string) []byte {
	fixture.Run(t, dir, nil, "relgen", "init", "--workflow", "--action", actionAddress)

	return fixture.Read(t, filepath.Join(dir, project.WorkflowFile))
}

func TestGitHubJobs(t *testing.T) {
	fixture.Need(t, "bash")
	t.Parallel()

	r := newRunner(newCIJob(t, "cli/v1.2.3", "github"))
	r.values = map[string]string{
		"secrets.GITHUB_TOKEN":               forgetest.Token,
		"secrets.RELGEN_MINISIGN_KEY":        r.key(),
		"secrets.RELGEN_MINISIGN_PASSPHRASE": "",
	}
	r.runWorkflow(workflowOf(t, r.dir))
	r.checkLinks(filepath.Join(r.dir, "dist"))

	summary := string(fixture.Read(t, filepath.Join(r.temp, "summary")))
	outputs := r.values["steps.publish.outputs.version"] + " " + r.values["steps.publish.outputs.prerelease"]
	if outputs != "1.2.3 false" || summary != r.project.Releases[0].Notes {
		t.Errorf("the outputs are %q, and the summary is\n%s", outputs, summary)
	}

	for _, command := range []string{"rehearse", "status"} {
		token := map[string]string{"GITHUB_TOKEN": forgetest.Token}
		r.runAction(step{ID: command, Uses: actionAddress, With: map[string]string{"command": command}, Env: token})
		if got := r.values["steps."+command+".outputs.tag"]; got != "cli/v1.2.3" {
			t.Errorf("%s has the tag %q", command, got)
		}
	}

	const record = "dist/.relgen/hello-1.2.3.json"
	if got := r.values["steps.emit.outputs.record"]; got != record+"\n"+record+".minisig" {
		t.Errorf("the output record is %q", got)
	}
}

func TestTheManualsNightlyCheck(t *testing.T) {
	fixture.Need(t, "actionlint")
	t.Parallel()

	workflow := strings.ReplaceAll(manualJob(t, "A nightly check"), "<OWNER>/<REPO>@<REF>", actionAddress)
	file := fixture.Write(t, filepath.Join(t.TempDir(), "nightly.yml"), []byte(workflow))
	fixture.Run(t, filepath.Dir(file), nil, "actionlint", file)
}

func TestTheManualsMatrix(t *testing.T) {
	fixture.Need(t, "actionlint", "git")
	t.Parallel()

	text := manualJob(t, "A build matrix")
	matrix, gathering, _ := strings.Cut(text, "\n  release:\n")
	if strings.Contains(matrix, project.ActionPlaceholder) || strings.Count(gathering, project.ActionPlaceholder) != 2 {
		t.Errorf("relgen must run twice, and only in the job that gathers:\n%s", text)
	}

	dir := t.TempDir()
	local := strings.ReplaceAll(text, project.ActionPlaceholder, "./")
	fixture.Write(t, filepath.Join(dir, project.WorkflowFile), []byte(local))
	fixture.Write(t, filepath.Join(dir, "action.yml"), fixture.Read(t, "../../action.yml"))
	fixture.Run(t, dir, nil, "sh", "-ec", "git init -q; actionlint")
}

func TestActionlint(t *testing.T) {
	fixture.Need(t, "actionlint", "shellcheck", "git")
	t.Parallel()

	// As a local action, its metadata, inputs and outputs are checked too.
	dir := t.TempDir()
	fixture.Write(t, filepath.Join(dir, descriptionFile), []byte(
		"name: hello\nout: build/out\nsign: minisign\npublish: {npm: , homebrew: {token_env: TAP_TOKEN}}"))
	workflow := strings.ReplaceAll(string(workflowOf(t, dir)), actionAddress, "./")
	for _, want := range []string{
		`path: "dist\nbuild/out"`, `path: "."`, "id-token: write", "secrets.TAP_TOKEN", "secrets.NPM_TOKEN",
	} {
		if !strings.Contains(workflow, want) {
			t.Errorf("no %s in\n%s", want, workflow)
		}
	}
	fixture.Write(t, filepath.Join(dir, ".github/workflows/release.yml"), []byte(workflow))
	fixture.Write(t, filepath.Join(dir, "action.yml"), fixture.Read(t, "../../action.yml"))
	fixture.Run(t, dir, nil, "git", "init", "-q")
	fixture.Run(t, dir, nil, "actionlint")

	fixture.Run(t, "../..", nil, "shellcheck", "action-download.sh")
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
