package release

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAnotherPublicRecordStaysOnlyIfTheAssetsAgreeWithIt(t *testing.T) {
	ours := jobtest.File(t, "a.zip", "ours")
	theirs := jobtest.File(t, "a.zip", "else")
	further := jobtest.File(t, "sums.txt", "more")
	changed := jobtest.File(t, "sums.txt", "less")
	otherBuild := jobtest.File(t, "b.zip", "more")

	for _, c := range []struct {
		title  string
		held   []job.File
		agrees bool
	}{
		{"it states a further asset", []job.File{recordOf(t, ours, further), further}, true},
		{"it states other content for ours", []job.File{recordOf(t, theirs)}, false},
		{"it states other content for a further asset", []job.File{recordOf(t, ours, further), changed}, false},
		{"it states other content for ours, and another build", []job.File{recordOf(t, theirs, otherBuild)}, false},
		{"it states an asset that nobody has", []job.File{recordOf(t, ours, further)}, false},
		{"it is no record", []job.File{jobtest.File(t, "hello-1.2.3.json", "{}")}, false},
	} {
		t.Run(c.title, func(t *testing.T) {
			server := jobtest.Server(t)
			page := hold(t, server, false)
			newRival(t, server, "github").upload(c.held...)

			r := newRelease(t, server, "github", Options{}, ours, recordOf(t, ours))
			err := jobtest.Publish(t, r, r.Log)
			if c.agrees {
				fixture.Must(t, err)
				expectAssets(t, server, page, append(c.held, ours)...)
			} else {
				fixture.MustFail(t, err, "hello-1.2.3.json is another build's record")
				expectAssets(t, server, page, c.held...)
			}
		})
	}
}

func hasFinding(log *job.Log, words string) bool {
	return slices.ContainsFunc(log.Findings(), func(f finding.Finding) bool {
		return strings.Contains(f.Message, words)
	})
}

func TestTheRecordIsLeftOutOfAFullRelease(t *testing.T) {
	server := jobtest.Server(t)
	for assets, isFull := range map[int]bool{999: false, 1000: true} {
		files := []job.File{recordOf(t)}
		for i := range assets {
			files = append(files, job.File{Name: fmt.Sprint(i), Size: 1})
		}

		r := newRelease(t, server, "github", Options{}, files...)
		fixture.Must(t, jobtest.Plan(t, r))
		if isLeftOut := hasFinding(r.Log, "the release has no room for it"); isLeftOut != isFull {
			t.Errorf("beside %d assets, the record is left out: %t", assets, isLeftOut)
		}
	}
}

func TestTheRecordIsLeftOutWhereTheHostWouldRenameIt(t *testing.T) {
	server := jobtest.Server(t)
	page := hold(t, server, true)
	ours := jobtest.File(t, "a.zip", "ours")
	stated := recordOf(t, ours)
	stated.Name = "hello-1.2.3~rc1.json"

	r := newRelease(t, server, "github", Options{}, ours, stated)
	fixture.Must(t, jobtest.Publish(t, r, r.Log))

	expectAssets(t, server, page, ours)
	if !hasFinding(r.Log, "GitHub does not keep its name") {
		t.Errorf("the findings are %v", r.Log.Findings())
	}
}
