package project

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/testdata/fixture"
)

const (
	onGitHub   = "name: hello\nrepository: https://github.com/example/hello\n"
	someAction = "example/relgen@v1.0.0"
)

// workflowKinds are descriptions, each with text that its workflow must have and must lack, and a pattern
// for its notes. Without a pattern there must be no note.
var workflowKinds = map[string]struct{ description, has, lacks, notes string }{
	"plain":          {has: `tags: ["v*"]`, lacks: "setup-node"},
	"bare tag":       {description: `tag: "{{.Version}}"`, has: `tags: ["[0-9]*"]`},
	"tag in folder":  {description: `tag: cli/v{{.Version}}`, has: `tags: ["cli/v*"]`},
	"tag with name":  {description: `tag: "{{.Name}}-{{.Version}}-final"`, has: `tags: ["hello-[0-9]*-final"]`},
	"tag with date":  {description: `tag: "{{.Date}}/{{.Version}}"`, has: `tags: ["[0-9]**"]`},
	"fixed tag":      {description: `tag: nightly`, has: `tags: ["nightly"]`},
	"tag to escape":  {description: `tag: "!c++/v{{.Version}}"`, has: `tags: ["\\!c\\+\\+/v*"]`},
	"stated version": {description: `version: 1.2.3`, has: `tags: ["v*"]`},

	"pull request to itself": {
		description: "publish: {scoop: {repository: https://github.com/Example/hello.git, pull_request: true}}",
		has:         "{contents: write, pull-requests: write}",
		notes:       "Allow GitHub Actions to create",
	},
	"push to itself": {
		description: "formats: {scoop: {bucket: https://github.com/example/hello}}\npublish: {scoop: }",
		has:         "GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}",
		lacks:       "pull-requests",
	},
	"pull request elsewhere": {
		description: "publish: {winget: {fork: https://github.com/example/winget-pkgs, token_env: WINGET_TOKEN}}",
		has:         "WINGET_TOKEN: ${{ secrets.WINGET_TOKEN }}",
		lacks:       "pull-requests",
	},
	"tap without token": {
		description: "formats: {homebrew: {tap: example/tap}}\npublish: {homebrew: }",
		has:         "GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN }}",
		notes:       "cannot write to https://github.com/example/homebrew-tap.*RELEASE_TOKEN",
	},
	"index with the job's token": {
		description: "publish: {cargo-prebuilt: {repository: https://github.com/example/index, token_env: GITHUB_TOKEN}}",
		has:         "GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN }}",
		notes:       "cannot write to https://github.com/example/index",
	},
	"winget without token": {
		description: "publish: {winget: {fork: https://github.com/example/winget-pkgs}}",
		has:         "GITHUB_TOKEN: ${{ secrets.RELEASE_TOKEN }}",
		notes:       "cannot write to https://github.com/microsoft/winget-pkgs",
	},
	"bucket on another server": {
		description: "publish: {scoop: {repository: https://codeberg.org/example/bucket}}",
		lacks:       "RELEASE_TOKEN",
		notes:       "no token for https://codeberg.org/example/bucket",
	},
	"tap over SSH": {
		description: "publish: {homebrew: {repository: 'git@github.com:example/homebrew-tap.git'}}",
		notes:       "no way to push to git@github.com",
	},
	"tap without address": {description: "publish: [homebrew]", notes: "homebrew, which names no repository"},
	"reserved token name": {
		description: "publish: {release: {token_env: GITHUB_PAT}}",
		has:         "GITHUB_PAT: ${{ secrets.RELGEN_GITHUB_PAT }}",
		notes:       "store it as the secret RELGEN_GITHUB_PAT",
	},

	"npm": {description: "publish: [npm]", has: "node-version: 24", lacks: "registry-url: h"},
	"xpm": {description: "publish: [xpm]", has: "node-version: 24"},
	"GitHub's registry": {
		description: "publish: {npm: {registry: https://npm.pkg.github.com, token_env: GITHUB_TOKEN}}",
		has:         "packages: write",
	},
	"PyPI":        {description: "publish: [pypi]", has: "{contents: write, id-token: write}", lacks: "setup-node"},
	"other index": {description: "publish: {pypi: {url: https://index.example.org/legacy/}}", has: "secrets.PYPI_USER"},

	"reserved key name": {
		description: "sign: {minisign: {key_env: GITHUB_SIGNING_KEY}}",
		has:         "GITHUB_SIGNING_KEY: ${{ secrets.RELGEN_GITHUB_SIGNING_KEY }}",
		notes:       "no secret's name may start with GITHUB_",
	},
	"one passphrase": {
		description: "sign: {minisign: {passphrase_env: PASS}, ssh: {passphrase_env: PASS}}",
		has:         "PASS: ${{ secrets.PASS }}",
	},
	"secrets in files": {
		description: "sign: {minisign: {key_file: release.key, passphrase_file: release.txt}}",
		notes:       "(?s)minisign.key_file names.*minisign.passphrase_file names",
	},
	"keyless cosign":  {description: "sign: [cosign]", has: "{contents: read, id-token: write}"},
	"cosign with key": {description: "sign: {cosign: {key: env://COSIGN_KEY}}", has: "secrets.COSIGN_KEY", lacks: "id-token"},
	"cosign with file": {
		description: "sign: {cosign: {key: cosign.key}}",
		has:         "sigstore/cosign-installer",
		notes:       "does not give cosign its key",
	},
	"dist outside": {description: "dist: ../dist", notes: "outside the project"},
}

// workflowFor makes the workflow of a description in the working directory, and returns it with its notes.
func workflowFor(t *testing.T, description, action string) (workflow, notes string, err error) {
	t.Helper()
	fixture.Write(t, "relgen.yaml", []byte(description))

	data, found, err := Workflow(t.Context(), "relgen.yaml", action)
	for _, note := range found {
		if note.Level != finding.Note {
			t.Errorf("%q is no note", note.Message)
		}
		notes += note.Message + "; " + note.Hint + "\n"
	}

	return string(data), notes, err
}

func TestTheWorkflowFollowsTheDescription(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, kind := range workflowKinds {
		workflow, notes, err := workflowFor(t, onGitHub+kind.description, someAction)
		fixture.Must(t, err)
		fixture.Must(t, yaml.Unmarshal([]byte(workflow), &map[string]any{}))

		hasUnwanted := kind.lacks != "" && strings.Contains(workflow, kind.lacks)
		if hasUnwanted || !strings.Contains(workflow, kind.has) {
			t.Errorf("%s: want %q and not %q in\n%s", name, kind.has, kind.lacks, workflow)
		}

		hasNeedlessNote := kind.notes == "" && notes != ""
		if hasNeedlessNote || !regexp.MustCompile(kind.notes).MatchString(notes) {
			t.Errorf("%s: want notes like %q, got %q", name, kind.notes, notes)
		}
	}
}

func TestEachWorkflowPassesActionlint(t *testing.T) {
	fixture.Need(t, "actionlint")
	t.Chdir(t.TempDir())

	args := []string{"-shellcheck="}
	for name, kind := range workflowKinds {
		workflow, _, err := workflowFor(t, onGitHub+kind.description, "")
		fixture.Must(t, err)
		args = append(args, fixture.Write(t, filepath.Join("workflows", name+".yml"), []byte(workflow)))
	}

	if complaints := fixture.Run(t, ".", nil, "actionlint", args...); len(complaints) > 0 {
		t.Errorf("actionlint says\n%s", complaints)
	}
}

func TestTheTagPatternFollowsEarlierTags(t *testing.T) {
	fixture.Need(t, "git")
	t.Chdir(t.TempDir())
	fixture.Run(t, ".", nil, "sh", "-ec", `
		git init -q; git -c user.name=Test -c user.email=test@example.org commit -qm first --allow-empty
		git tag release-1.2.3`)

	workflow, _, err := workflowFor(t, onGitHub, someAction)
	if err != nil || !strings.Contains(workflow, `tags: ["release-[0-9]*"]`) {
		t.Errorf("got %v and\n%s", err, workflow)
	}
}

func TestWorkflowsThatAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for description, reason := range map[string]string{
		"repository: https://git.example.org/example/hello\nhost: gitea": "with GITEA_TOKEN set",
		"repository: https://codeberg.org/example/hello":                 "this project is on Gitea",
		"repository: https://gitlab.com/example/hello":                   "this project is on GitLab",
		`tag: "v {{.Version}}"`:                                          "cannot be a git tag",
		`sign: {minisign: {key_env: "A: b"}}`:                            "takes the name of a variable",
	} {
		_, _, err := workflowFor(t, "name: hello\n"+description, someAction)
		fixture.MustFail(t, err, reason)
	}
}

func TestTheAddressOfAnActionStaysText(t *testing.T) {
	for _, address := range []string{someAction, "a_b/c.d/tools/relgen@release/1.0+x", "1/2@0123abc"} {
		fixture.Must(t, CheckAction(address))
	}

	for _, address := range []string{
		"", "example/relgen", "example@v1", "example/relgen@", "./relgen@v1", "example/../other@v1", "docker://a/b@c",
		"a/b@v1 # c", "a/b@v1\n", "a/b@v1: c", "a/b@${{ github.ref }}", "*a/b@c", "OWNER/REPO@REF", ActionPlaceholder,
	} {
		fixture.MustFail(t, CheckAction(address), "--action takes")
	}
}
