package gitrepo

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestACommitKeepsAllElseAndFetchesNoFile(t *testing.T) {
	server := jobtest.Server(t)
	server.AddGit(t, "example/pkgs")
	server.Git(t, "example/pkgs", `git clone -q "$BARE" .; mkdir -p m/e/other
		echo 1 >m/e/other/old; echo 2 >m/e.txt; echo 3 >"m/e 0"; echo 4 >run; chmod +x run; ln -s m link
		echo "b text eol=crlf" >.gitattributes; git add .; git commit -qm more; git push -q`)

	c, err := newClone(jobtest.New(t, server.URL, "github"), server.URL+"/example/pkgs", "")
	fixture.Must(t, err)
	_, err = c.create(t.Context())
	fixture.Must(t, err)
	parent, err := c.tip(t.Context(), "main")
	fixture.Must(t, err)

	added := []job.File{jobtest.File(t, "m/e/new/a", "a\r\n"), jobtest.File(t, "m/e/new/b", "b\r\n")}
	commit, err := c.commit(t.Context(), parent, "add", added)
	fixture.Must(t, err)
	fixture.Must(t, c.push(t.Context(), commit, "main"))

	objects, err := c.git(t.Context(), "cat-file", "--batch-all-objects", "--batch-check")
	fixture.Must(t, err)
	if files := strings.Count(objects, " blob "); files != len(added)+1 {
		t.Errorf("the clone holds %d files, and needs only the new ones and the attributes", files)
	}

	got := server.Git(t, "example/pkgs", `cd "$BARE"; git fsck --strict; git diff --name-status main~ main`)
	if got != "A\tm/e/new/a\nA\tm/e/new/b\n" {
		t.Errorf("the commit has changed\n%s", got)
	}

	if got := server.Git(t, "example/pkgs", `cd "$BARE"; git show main:m/e/new/a main:m/e/new/b`); got != "a\r\nb\n" {
		t.Errorf("the line ends do not follow the attributes: %q", got)
	}

	for name, obstacle := range map[string]string{"link/a": "link", "run/a": "run", "m/e": "m/e"} {
		_, err = c.commit(t.Context(), parent, "add", []job.File{jobtest.File(t, name, "a")})
		fixture.MustFail(t, err, obstacle+" is already at")
	}
}
