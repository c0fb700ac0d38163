package commits

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/testdata/fixture"
)

// commit is one of a made-up history. Parents are places in it, from 1. The default is the commit before.
type commit struct {
	message string
	tags    string // with spaces between them; one that ends in ! is annotated
	file    string // that it changes, if any
	parents []int
}

// newClone makes a repository with a history on the branch main, and returns its folder.
func newClone(t *testing.T, history ...commit) string {
	t.Helper()
	fixture.Need(t, "git")

	const person = "A <a@example.org> 1700000000 +0000"
	var stream strings.Builder
	for i, c := range history {
		fmt.Fprintf(&stream, "commit refs/heads/main\nmark :%d\ncommitter %s\n", i+1, person)
		fmt.Fprintf(&stream, "data %d\n%s\n", len(c.message), c.message)
		for j, parent := range c.parents {
			fmt.Fprintf(&stream, "%s :%d\n", []string{"from", "merge"}[j], parent)
		}
		if c.file != "" {
			fmt.Fprintf(&stream, "M 644 inline %s\ndata <<END\n%d\nEND\n", c.file, i)
		}

		for tag := range strings.FieldsSeq(c.tags) {
			if name, isAnnotated := strings.CutSuffix(tag, "!"); isAnnotated {
				fmt.Fprintf(&stream, "tag %s\nfrom :%d\ntagger %s\ndata 0\n", name, i+1, person)
			} else {
				fmt.Fprintf(&stream, "reset refs/tags/%s\nfrom :%d\n", name, i+1)
			}
		}
	}

	folder := t.TempDir()
	runGit(t, folder, "init --quiet --template= --initial-branch=main")
	importer := exec.Command("git", "-C", folder, "-c", "core.fsync=none", "fast-import", "--quiet")
	importer.Stdin = strings.NewReader(stream.String())
	if out, err := importer.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	return folder
}

func runGit(t *testing.T, folder, args string) {
	t.Helper()

	// git's housekeeping would go on in the background, while the test removes the folder.
	fixture.Run(t, folder, nil, "git", strings.Fields("-c maintenance.auto=false "+args)...)
}

var versionInTag = regexp.MustCompile(`\d.*`)

func newJob(folder, tag string) job.Job {
	version := versionInTag.FindString(tag)

	return job.Job{
		Name:         "hello",
		Version:      version,
		Tag:          tag,
		IsPrerelease: versions.IsPrerelease(version),
		Project:      host.Parse("https://github.com/example/hello", ""),
		Folder:       folder,
		Log:          &job.Log{},
	}
}

var commitLink = regexp.MustCompile(` \(\[[0-9a-f]{7}\]\(\S+/commit/[0-9a-f]{40}\)\)`)

// expectLines compares the headings and entries of a job's list, without their links.
func expectLines(t *testing.T, j job.Job, filter Filter, want ...string) {
	t.Helper()

	list, err := Read(t.Context(), j, filter)
	fixture.Must(t, err)
	markdown, _ := list.Markdown(100_000)

	lines := strings.FieldsFunc(commitLink.ReplaceAllString(markdown, ""), func(r rune) bool { return r == '\n' })
	if got := strings.Join(lines[:len(lines)-1], "\n"); got != strings.Join(want, "\n") {
		t.Errorf("the list is\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
}
