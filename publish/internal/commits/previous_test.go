package commits

import (
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/git"
)

func TestPreviousTag(t *testing.T) {
	// A history is a line of commits from the oldest on, each with its tags. The last one is the release's.
	for _, c := range []struct{ history, tag, want string }{
		{"|v1.0.0", "v1.0.0", ""},
		{"v1.0.0|v1.1.0|v1.2.0-rc.1|v1.2.0", "v1.2.0", "v1.1.0"},
		{"v1.1.0|v1.2.0-rc.1|v1.2.0-rc.2", "v1.2.0-rc.2", "v1.2.0-rc.1"},
		{"v1.1.0-rc.1|v1.1.0|v1.2.0-rc.1", "v1.2.0-rc.1", "v1.1.0"},
		{"v1.0.0-rc.1|v1.0.0", "v1.0.0", ""},
		{"v2024.1|v1.0.0|v1.1.0", "v1.1.0", "v1.0.0"},
		{"1.0.0|v1.1.0 1.1.0", "v1.1.0", "1.0.0"},

		{"v1.1.0|v1.2.0-rc.1 v1.2.0", "v1.2.0", "v1.1.0"},
		{"v1.1.0|v1.2.0-rc.1 v1.2.0", "v1.2.0-rc.1", "v1.1.0"},
		{"v1.1.0|v1.2.0 v1.2.1", "v1.2.1", "v1.2.0"},
		{"v1.1.0|v1.2.0 v1.2.1", "v1.2.0", "v1.1.0"},
		{"v1.1.0-rc.1 v1.1.0|v1.2.0-rc.1", "v1.2.0-rc.1", "v1.1.0"},

		{"v1.0.0|lib/v1.5.0 lib-v1.6.0|v1.1.0", "v1.1.0", "v1.0.0"},
		{"cli/v1.0.0|v1.5.0 lib/v1.0.1|cli/v1.1.0", "cli/v1.1.0", "cli/v1.0.0"},

		{"v1.2.2|v1 v1.2 v1.x latest nightly|v1.2.3", "v1.2.3", "v1.2.2"},
		{"v1.2.0 v1 v1.2|v1.2.1", "v1.2.1", "v1.2.0"},
		{"v1.2.0|v1.2.1 v1 v1.2", "v1.2.1", "v1.2.0"},
		{"v1.1.0|v1.2|v1.2.3", "v1.2.3", "v1.1.0"},
		{"v1.1|v1.2|v1.2.1", "v1.2.1", "v1.2"},
		{"v1.1|v1.2 v1|v1.3", "v1.3", "v1.2"},
		{"v40|v41|v42", "v42", "v41"},
		{"v1.1|v1.2|v1.2.2", "v1.2.2", "v1.2"},
		{"v5.6.0-stable|v5.7.0-stable|v5-stable|v5.7.2-stable", "v5.7.2-stable", "v5.7.0-stable"},

		{"v1.0.0|4711|2026-01-05-deploy|3rdparty-import|v1.0.0-backup|v1.1.0", "v1.1.0", "v1.0.0"},
		{"v40|v1.0.0", "v1.0.0", "v40"},
		{"v1.0.0|hello-v1.1.0|v1.2.0", "v1.2.0", "hello-v1.1.0"},
		{"v1.2.0|release-1.3.0", "release-1.3.0", "v1.2.0"},
		{"v1.2.0|hello-1.3.0", "hello-1.3.0", ""},
	} {
		hashes := map[string]string{}
		var history []git.Commit
		for i, tags := range strings.Split(c.history, "|") {
			newest := git.Commit{Hash: strconv.Itoa(i), Parents: []string{strconv.Itoa(i - 1)}}
			history = append([]git.Commit{newest}, history...)
			for tag := range strings.FieldsSeq(tags) {
				hashes[tag] = newest.Hash
			}
		}

		if got := previousTag(newJob("", c.tag), hashes, history); got != c.want {
			t.Errorf("in %s, the tag before %s is %q, want %q", c.history, c.tag, got, c.want)
		}
	}
}

func TestMaintenanceBranch(t *testing.T) {
	t.Parallel()
	folder := newClone(t,
		commit{message: "Start", tags: "v1.0.0"},
		commit{message: "Grow", tags: "v1.1.0!"},
		commit{message: "Mend one", parents: []int{1}},
		commit{message: "Mend two", tags: "v1.0.1!"},
		commit{message: "Merge branch 'maintenance'", parents: []int{2, 4}},
		commit{message: "Grow more", tags: "v1.2.0!"},
	)
	runGit(t, folder, "branch v1.2.0 refs/tags/v1.0.0")
	runGit(t, folder, "branch v1.1.0 refs/tags/v1.0.0")

	expectLines(t, newJob(folder, "v1.2.0"), Filter{}, "## Changes", "- Grow more", "- Mend two", "- Mend one")
	expectLines(t, newJob(folder, "v1.0.1"), Filter{}, "## Changes", "- Mend two", "- Mend one")
}
