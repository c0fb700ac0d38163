package commits

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/testdata/fixture"
)

func expectFinding(t *testing.T, j job.Job, want string) {
	t.Helper()
	if all := j.Log.Findings(); len(all) != 1 || !strings.Contains(all[0].Message, want) {
		t.Errorf("the findings are %v, want one with %q", all, want)
	}
}

func TestFirstReleaseListsAll(t *testing.T) {
	t.Parallel()
	j := newJob(newClone(t, commit{message: "Start"}, commit{tags: "v1.0.0"}, commit{message: "Go on"}), "v1.0.0")

	expectLines(t, j, Filter{}, "## Changes", "- No subject", "- Start")
	expectFinding(t, j, "no release before v1.0.0")
}

func TestPullRequests(t *testing.T) {
	t.Parallel()
	history := []commit{{message: "Start", tags: "v1.0.0"}}
	merge := func(inner, message string) {
		base := len(history)
		history = append(history, commit{message: inner}, commit{message: message, parents: []int{base, base + 1}})
	}
	merge("Try", "Merge pull request #1 from a/b\n\nOn GitHub")
	merge("On GitLab", "Merge branch 'b' into 'main'\n\nOn GitLab\n\nCloses #9\n\nSee merge request a/b/c!2")
	merge("On 'Gitea'", "Merge pull request 'On 'Gitea'' (#3) from b into main\n\nReviewed-on: x")
	merge("By its title", "By its title (#4)\n\nMore words")
	merge("wip", "Merge pull request #5 from a/untitled")
	merge("Inside", "Merge pull request #6 from a/b\n\nwip: hidden")
	merge("Plain", "Merge branch 'b'")
	history = append(history, commit{message: "Squashed (#7)", tags: "v1.1.0"})

	filter := Filter{Exclude: []*regexp.Regexp{regexp.MustCompile("^(wip|Merge)")}}
	expectLines(t, newJob(newClone(t, history...), "v1.1.0"), filter,
		"## Changes", "- Squashed (#7)", "- Plain", "- Inside", "- a/untitled (#5)", "- By its title (#4)",
		"- On 'Gitea' (#3)", "- On GitLab (!2)", "- On GitHub (#1)", "- Try")
}

func TestGroups(t *testing.T) {
	t.Parallel()
	folder := newClone(t,
		commit{message: "fix: a stray one"},
		commit{message: "parser: allow tabs", tags: "v1.0.0"},
		commit{message: "feat(cli)!: drop a flag"},
		commit{message: "fix: refuse tabs\n\nWhy.\n\nBREAKING CHANGE: use spaces"},
		commit{message: "Merge pull request #1 from a/b\n\nfix: refuse tabs", parents: []int{3, 4}},
		commit{message: "chore: tidy\n\nThis is no BREAKING CHANGE: really"},
		commit{message: "Feat: greet"},
		commit{message: "Update the README"},
		commit{message: "fix(cli): count", tags: "v2.0.0"},
	)

	expectLines(t, newJob(folder, "v1.0.0"), Filter{}, "## Changes", "- parser: allow tabs", "- fix: a stray one")
	expectLines(t, newJob(folder, "v2.0.0"), Filter{},
		"## Breaking changes", "- refuse tabs (#1)", "- cli: drop a flag",
		"## Features", "- greet",
		"## Fixes", "- cli: count",
		"## Other changes", "- Update the README", "- chore: tidy")
}

func TestPaths(t *testing.T) {
	t.Parallel()
	folder := newClone(t,
		commit{message: "Start", file: "tools/cli/a"},
		commit{message: "Elsewhere", file: "cli/a", tags: "v1.0.0"},
		commit{message: "Inside", file: "tools/cli/b"},
		commit{message: "Merge pull request #1 from a/b\n\nOurs", file: "tools/cli/b", parents: []int{2, 3}},
		commit{message: "Outside", file: "lib/a", parents: []int{2}},
		commit{message: "Merge pull request #2 from a/b\n\nTheirs", file: "lib/a", parents: []int{4, 5}},
		commit{message: "Empty", tags: "v1.1.0"},
	)
	below := filepath.Join(folder, "tools")
	fixture.Must(t, os.Mkdir(below, 0o777))

	j := newJob(below, "v1.1.0")
	expectLines(t, j, Filter{Paths: []string{"cli", "lib"}}, "## Changes", "- Ours (#1)", "- Inside")
	expectFinding(t, j, `has the path "lib"`)

	expectLines(t, newJob(below, "v1.0.0"), Filter{Paths: []string{"."}}, "## Changes", "- Start")
	expectLines(t, newJob(below, "v1.0.0"), Filter{Paths: []string{"../lib"}}, "There are no changes to list.")
}

func TestSettingsDoNotCount(t *testing.T) {
	folder := newClone(t,
		commit{message: "Start", file: "a", tags: "v1.0.0"},
		commit{message: "Grüße", file: "a"},
		commit{message: "Shout", file: "A", tags: "v1.1.0"},
	)
	const settings = "[i18n]\nlogOutputEncoding = UTF-16\ncommitEncoding = latin1\n[color]\nui = always\n" +
		"[format]\npretty = oneline\n[log]\nfollow = true\ndecorate = full\nshowSignature = true\n[core]\nabbrev = 5\n"
	runGit(t, folder, "replace v1.1.0^ v1.0.0")
	t.Setenv("GIT_CONFIG_GLOBAL", fixture.Write(t, filepath.Join(t.TempDir(), "config"), []byte(settings)))
	t.Setenv("GIT_ICASE_PATHSPECS", "1")

	expectLines(t, newJob(folder, "v1.1.0"), Filter{Paths: []string{"a"}}, "## Changes", "- Grüße")
}

// Each hint must mend the clone.
func TestIncompleteClones(t *testing.T) {
	t.Parallel()
	origin := newClone(t,
		commit{message: "Start", file: "cli/a"},
		commit{message: "Grow", file: "cli/a", tags: "v1.0.0"},
		commit{message: "Mend", file: "cli/a", tags: "v1.1.0"},
	)
	runGit(t, origin, "config uploadpack.allowFilter true")
	address := "file:///" + strings.TrimPrefix(filepath.ToSlash(origin), "/")
	filter := Filter{Paths: []string{"cli"}}

	for _, c := range []struct {
		flags string
		code  finding.Code
		cure  []string
	}{
		{"--depth=2", finding.ShallowClone, []string{"fetch --unshallow --tags"}},
		{"--no-tags", finding.NoTag, []string{"fetch --tags"}},
		{
			"--no-tags --single-branch --branch=v1.1.0",
			finding.ShallowClone,
			[]string{"config --unset remote.origin.tagopt", "fetch --tags"},
		},
		{"--filter=tree:0", finding.ShallowClone, []string{"fetch --refetch --filter=blob:none"}},
	} {
		j := newJob(t.TempDir(), "v1.1.0")
		runGit(t, j.Folder, "clone --quiet --no-checkout --template= "+c.flags+" "+address+" .")

		_, err := Read(t.Context(), j, filter)
		if !finding.Is(err, c.code) {
			t.Fatalf("%s: the error is %v, want %s", c.flags, err, c.code.Name)
		}

		for _, command := range c.cure {
			fixture.MustFail(t, err, `"git `+command+`"`)
			runGit(t, j.Folder, command)
		}
		expectLines(t, j, filter, "## Changes", "- Mend")
	}
}

func TestNoClone(t *testing.T) {
	fixture.Need(t, "git")
	j := newJob(t.TempDir(), "v1.0.0")
	t.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(j.Folder))

	_, err := Read(t.Context(), j, Filter{})
	fixture.MustFail(t, err, "publish from a clone")

	t.Setenv("PATH", "")
	_, err = Read(t.Context(), j, Filter{})
	fixture.MustFail(t, err, "without git")
}
