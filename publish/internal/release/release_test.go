package release

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func newRelease(t *testing.T, server *forgetest.Server, host string, o Options, files ...job.File) *Release {
	t.Helper()
	j := jobtest.New(t, server.URL, host, files...)
	f, err := forge.Open(j, j.Project, "", forge.ForReleases)
	fixture.Must(t, err)

	return New(j, f, o)
}

// hold gives the mock a release of the tag, with an asset called a.zip for each content. An empty one is what a
// failed upload has left.
func hold(t *testing.T, server *forgetest.Server, isDraft bool, contents ...string) *forgetest.Release {
	t.Helper()
	held := &forgetest.Release{ID: 1000, Tag: "v1.2.3", IsDraft: isDraft}
	for i, content := range contents {
		f := jobtest.File(t, "a.zip", content)
		asset := &forgetest.Asset{ID: int64(1001 + i), Name: f.Name, Size: f.Size, SHA256: f.SHA256, IsStarter: content == ""}
		held.Assets = append(held.Assets, asset)
	}

	server.Project("example/hello").Releases = []*forgetest.Release{held}
	server.Settle()

	return held
}

func TestWhatBecomesOfAnAsset(t *testing.T) {
	const isDraft, isPublic = true, false
	for _, c := range []struct {
		title   string
		isDraft bool
		held    []string
		options Options
		steps   string // none for a conflict
		left    int    // how many assets remain
	}{
		{"the same in public", isPublic, []string{"ours"}, Options{}, "present a.zip, present v1.2.3", 1},
		{"the same in a draft", isDraft, []string{"ours"}, Options{}, "present a.zip, sent v1.2.3", 1},
		{"another in a draft", isDraft, []string{"else"}, Options{}, "sent a.zip, sent v1.2.3", 1},
		{"another of the same size in public", isPublic, []string{"else"}, Options{}, "", 1},
		{"another behind ours in public", isPublic, []string{"ours", "else"}, Options{}, "", 2},
		{"another pointer in public", isPublic, []string{"else"}, Options{IsPointer: true}, "sent a.zip, present v1.2.3", 1},
		{"half an upload in public", isPublic, []string{""}, Options{}, "sent a.zip, present v1.2.3", 1},
		{"half an upload beside ours", isPublic, []string{"ours", ""}, Options{}, "present a.zip, present v1.2.3", 1},
		{"ours twice in a draft", isDraft, []string{"ours", "ours"}, Options{}, "present a.zip, sent v1.2.3", 1},
		{"ours twice in public", isPublic, []string{"ours", "ours"}, Options{}, "present a.zip, present v1.2.3", 2},
	} {
		t.Run(c.title, func(t *testing.T) {
			server := jobtest.Server(t)
			held := hold(t, server, c.isDraft, c.held...)
			r := newRelease(t, server, "github", c.options, jobtest.File(t, "a.zip", "ours"))

			err := jobtest.Publish(t, r, r.Log)
			if c.steps == "" {
				fixture.MustFail(t, err, "a.zip is already at")
			} else {
				fixture.Must(t, err)
				jobtest.ExpectSteps(t, r.Log, c.steps)
			}

			server.Settle()
			if len(held.Assets) != c.left {
				t.Errorf("%d assets are left", len(held.Assets))
			}
		})
	}
}

func TestAPublicSignatureStaysOnlyIfItIsOneOfAPublicFile(t *testing.T) {
	for _, c := range []struct {
		held       string
		hasItsFile bool
		stays      bool
	}{
		{"untrusted comment: made before", true, true},
		{"untrusted comment: made before", false, false},
		{"no signature", true, false},
	} {
		server := jobtest.Server(t)
		page := hold(t, server, false, "ours")
		if !c.hasItsFile {
			page.Assets = nil
		}
		held := jobtest.File(t, "a.zip.minisig", c.held)
		stored := &forgetest.Asset{ID: 2000, Name: held.Name, Size: held.Size, SHA256: held.SHA256, Path: held.Path}
		page.Assets = append(page.Assets, stored)
		server.On("GET /storage/", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, c.held) })

		file := jobtest.File(t, "a.zip", "ours")
		signature := jobtest.File(t, "a.zip.minisig", "untrusted comment: made again")
		signature.Signed = &file
		if err := newRelease(t, server, "github", Options{}, file, signature).Read(t.Context()); c.stays {
			fixture.Must(t, err)
		} else {
			fixture.MustFail(t, err, "a.zip.minisig is already at")
		}
	}
}

func TestADraftIsLookedAtAgainBeforeAnAssetIsDeleted(t *testing.T) {
	server := jobtest.Server(t)
	draft := hold(t, server, true, "else")
	r := newRelease(t, server, "github", Options{}, jobtest.File(t, "a.zip", "ours"))
	fixture.Must(t, jobtest.Plan(t, r))

	server.Settle()
	draft.IsDraft = false
	server.Settle()
	fixture.MustFail(t, r.Send(t.Context()), "a.zip is already at")

	server.Settle()
	if len(draft.Assets) != 1 || draft.Assets[0].ID != 1001 {
		t.Errorf("the public asset has become %+v", draft.Assets)
	}
}

func TestNothingLeadsToAFileThatIsNotThereYet(t *testing.T) {
	server := jobtest.Server(t)
	index := jobtest.File(t, "index", "the list")
	index.Role = record.Last
	signature := jobtest.File(t, "index.asc", "a signature")
	signature.Signed = &index

	var mu sync.Mutex
	var uploads []string
	server.On(`POST .*/assets`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		mu.Lock()
		defer mu.Unlock()

		uploads = append(uploads, r.URL.Query().Get("name"))
		next.ServeHTTP(w, r)
	})

	r := newRelease(t, server, "github", Options{}, index, signature, jobtest.File(t, "a.zip", "ours"))
	fixture.Must(t, jobtest.Publish(t, r, r.Log))

	mu.Lock()
	defer mu.Unlock()
	if order := strings.Join(uploads, " "); order != "a.zip index index.asc" {
		t.Errorf("the order was %s", order)
	}
}

func TestAHostThatNeverKeepsAFileIsGivenUpOn(t *testing.T) {
	server := jobtest.Server(t)
	server.On(`POST .*/assets`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		fmt.Fprint(w, `{"name": "a.zip"}`)
	})

	r := newRelease(t, server, "github", Options{}, jobtest.File(t, "a.zip", "ours"))
	fixture.MustFail(t, jobtest.Publish(t, r, r.Log), "takes the request to store a.zip, but does not show the result")
	if r.isPublic() {
		t.Error("the release is public")
	}
}

func TestThePlanRefusesWhatTheHostWould(t *testing.T) {
	server := jobtest.Server(t)
	server.Project("example/hello").Tags = nil
	many := []job.File{{Name: "a b.zip", Size: 1}, {Name: "empty"}, {Name: "huge", Size: 2 << 30}}
	for i := range 1000 {
		many = append(many, job.File{Name: fmt.Sprint(i), Size: 1})
	}

	err := jobtest.Plan(t, newRelease(t, server, "github", Options{Notes: Notes{section: strings.Repeat("é", 125_001)}}, many...))
	for _, reason := range []string{
		`does not keep the " "`, "empty: GitHub takes no", "huge: GitHub takes no", "this has 1003", "characters of notes",
		"the tag v1.2.3 is not in",
	} {
		fixture.MustFail(t, err, reason)
	}

	fixture.MustFail(t, jobtest.Plan(t, newRelease(t, server, "gitlab", Options{StopsAtDraft: true})), "GitLab has no drafts")
}

func TestARepositoryThatIsNotSeenIsNoMissingTag(t *testing.T) {
	server := jobtest.Server(t)
	server.Intercept(forgetest.Answer(http.StatusNotFound))

	for _, host := range []string{"github", "gitlab"} {
		r := newRelease(t, server, host, Options{Notes: Notes{err: errors.New("there are no notes")}})
		err := jobtest.Plan(t, r)
		jobtest.ExpectSteps(t, r.Log, "")
		fixture.MustFail(t, err, "must be valid, and needs")
		fixture.MustFail(t, err, "there are no notes")
		if strings.Contains(err.Error(), "the tag") {
			t.Errorf("on %s: %v", host, err)
		}
	}
}
