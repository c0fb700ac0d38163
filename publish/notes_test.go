package publish_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/publish"
	"github.com/relgen/relgen/testdata/fixture"
)

// tagClone makes a build's folder a clone, with one commit between the tags v1.2.2 and v1.2.3. It returns the folder.
func (a arena) tagClone(f folder, subject string) string {
	t := a.t
	t.Helper()
	fixture.Need(t, "git", "sh")

	const script = `git init -q
		commit() { git -c user.name=A -c user.email=a@example.org commit -q --allow-empty -m "$1"; git tag "$2"; }
		commit Start v1.2.2
		commit "$SUBJECT" v1.2.3`
	dir := filepath.Dir(f.first)
	fixture.Run(t, dir, []string{"SUBJECT=" + subject}, "sh", "-ec", script)

	project := a.Project("example/hello")
	project.Tags = append(project.Tags, "v1.2.2")

	return dir
}

func TestThePageHasItsNotesThenCommitsThenDownloads(t *testing.T) {
	const keys = "formats: downloads\npublish: {release: {commits: , notes: '{{.Name}}-{{.Tag}}.md', TOKEN}}"
	a := newArena(t, "github", keys)
	own := a.emit("1.2.3", "")
	dir := a.tagClone(own, "Greet twice (#12)")
	fixture.Write(t, filepath.Join(dir, "hello-v1.2.3.md"), []byte("By hand.\n"))

	planned, err := publish.Run(t.Context(), publish.Options{Description: own.first, DryRun: true})
	fixture.Must(t, err)
	want := regexp.MustCompile(
		`^By hand.\n\n## Changes\n\n- Greet twice \(#12\) .*\n\n.*/v1.2.2...v1.2.3\)\n\n(?s:(.*))`)
	parts := want.FindStringSubmatch(planned.Notes)
	if parts == nil || parts[1] != string(fixture.Read(t, inDist(own, "downloads.md"))) {
		t.Errorf("the notes are\n%s", planned.Notes)
	}

	a.mustPublish(own.first)
	if a.page().Notes != planned.Notes {
		t.Errorf("the page says\n%s", a.page().Notes)
	}
}

func TestAShallowCloneMattersOnlyWhileThePageNeedsText(t *testing.T) {
	a := newArena(t, "github", "formats: downloads\npublish: {release: {commits: , TOKEN}}")
	own := a.emit("1.2.3", "")
	dir := a.tagClone(own, "Greet twice")
	boundary := filepath.Join(dir, ".git", "shallow")
	head := fixture.Run(t, dir, nil, "git", "rev-parse", "HEAD")

	fixture.Write(t, boundary, head)
	a.expect(own.first, "error shallow-clone", "! sent ")

	fixture.Must(t, os.Remove(boundary))
	a.mustPublish(own.first)

	fixture.Write(t, boundary, head)
	a.expect(own.first, "present v1.2.3", "!error")

	a.page().IsDraft = true
	a.expect(own.first, "error shallow-clone", "! sent ")

	a.page().IsDraft = false
	a.page().Notes = ""
	a.expect(own.first, "error shallow-clone", "! sent ")
}

func TestTheClonesTagsMustBeTheHosts(t *testing.T) {
	for _, host := range []string{"github", "gitlab"} {
		a := newArena(t, host, "publish: {release: {commits: , TOKEN}}")
		own := a.emit("1.2.3", "")
		head := fixture.Run(t, a.tagClone(own, "Greet twice"), nil, "git", "rev-parse", "HEAD")
		project := a.Project("example/hello")

		project.Commits = map[string]string{"v1.2.3": "0123abcd"}
		a.expect(own.first, "the tag v1.2.3 is on another commit here", "! sent ")

		project.Commits["v1.2.3"] = strings.TrimSpace(string(head))
		project.Tags = []string{"v1.2.3"}
		a.expect(own.first, "would start at v1.2.2, which", "! sent ")

		project.Tags = append(project.Tags, "v1.2.2")
		a.expect(own.first, " sent v1.2.3", "!error")
	}
}

func TestAPageThatKeepsAnotherTextSaysSo(t *testing.T) {
	a := newArena(t, "github", "publish: {release: {notes: notes.md, draft: true, TOKEN}}")
	own := a.emit("1.2.3", "")
	notes := fixture.Write(t, filepath.Join(filepath.Dir(own.first), "notes.md"), []byte("A typo.\n"))
	a.mustPublish(own.first)
	a.expect(own.first, "!another text")

	fixture.Write(t, notes, []byte("Mended.\n"))
	a.expect(own.first, "the page has another text than these notes", "!error")

	a.page().Notes = ""
	a.expect(own.first, "!another text")
	if a.page().Notes != "Mended." {
		t.Errorf("the page says %q", a.page().Notes)
	}

	// Only a shallow clone is forgiven once the page is public.
	a.page().IsDraft = false
	fixture.Must(t, os.Remove(notes))
	a.expect(own.first, "error unreadable")
}

func TestTheCommitsLeaveRoomForTheRestOfThePage(t *testing.T) {
	a := newArena(t, "github", "formats: downloads\npublish: {release: {commits: , notes: long.md, TOKEN}}")
	own := a.emit("1.2.3", "")
	dir := a.tagClone(own, strings.Repeat("*", 900))
	downloads := string(fixture.Read(t, inDist(own, "downloads.md")))
	fixture.Write(t, filepath.Join(dir, "long.md"), []byte(strings.Repeat("ü", 123_500-len(downloads))))

	a.expect(own.first, "note cut-notes", " sent v1.2.3", "!error")
	if notes := a.page().Notes; !strings.Contains(notes, "leaves out 1 more") || !strings.HasSuffix(notes, downloads) {
		t.Errorf("the page says\n%s", strings.TrimLeft(notes, "ü"))
	}
}
