package release

import (
	"net/http"
	"path"
	"slices"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// recordOf returns the record of a build with those assets. An archive is a built file, and any other an output.
func recordOf(t *testing.T, assets ...job.File) job.File {
	t.Helper()
	stated := record.Record{Name: "hello", Version: "1.2.3", Tag: "v1.2.3"}
	for _, f := range assets {
		entry := record.File{Path: f.Name, Size: f.Size, SHA256: f.SHA256, Destination: record.Assets.Destination()}
		if path.Ext(f.Name) == ".zip" {
			entry.Name = f.Name
			stated.Built = append(stated.Built, entry)
		} else {
			stated.Outputs = append(stated.Outputs, entry)
		}
	}

	data, err := stated.Encode()
	fixture.Must(t, err)
	f := jobtest.File(t, "hello-1.2.3.json", string(data))
	f.Role = job.OwnRecord

	return f
}

// rival is another run on the page, which takes only the steps that a test tells it to.
type rival struct {
	t    *testing.T
	page forge.Page
}

func newRival(t *testing.T, server *forgetest.Server, hostName string) rival {
	t.Helper()
	j := jobtest.New(t, server.URL, hostName)
	f, err := forge.Open(j, j.Project, "", forge.ForReleases)
	fixture.Must(t, err)

	page := f.Page(forge.Release{Release: host.Release{Name: j.Name, Version: j.Version, Tag: j.Tag}}, j.Log)
	_, err = page.Look(t.Context())
	fixture.Must(t, err)

	return rival{t: t, page: page}
}

// upload does not end the test at an error, so an interceptor may call it.
func (r rival) upload(files ...job.File) {
	r.t.Helper()
	for _, f := range files {
		if _, err := r.page.Upload(r.t.Context(), f); err != nil {
			r.t.Error(err)
		}
	}
}

// expectAssets compares the names and contents of a page's assets with those of the files, in order.
func expectAssets(t *testing.T, server *forgetest.Server, page *forgetest.Release, files ...job.File) {
	t.Helper()
	server.Settle()

	var got, want []string
	for _, a := range page.Assets {
		got = append(got, a.Name+":"+a.SHA256[:8])
	}
	for _, f := range files {
		want = append(want, f.Name+":"+f.SHA256[:8])
	}
	if !slices.Equal(got, want) {
		t.Errorf("the assets are %v, want %v", got, want)
	}
}

func TestADraftIsLeftToTheBuildWhoseRecordCameAfterThePlan(t *testing.T) {
	server := jobtest.Server(t)
	draft := hold(t, server, true)
	ours := jobtest.File(t, "a.zip", "ours")
	theirs := jobtest.File(t, "a.zip", "else")
	r := newRelease(t, server, "github", Options{}, ours, recordOf(t, ours))
	fixture.Must(t, jobtest.Plan(t, r))

	newRival(t, server, "github").upload(recordOf(t, theirs), theirs)

	fixture.MustFail(t, r.Send(t.Context()), "another run is filling the draft")
	expectAssets(t, server, draft, recordOf(t, theirs), theirs)
}

func TestARunWhoseRecordIsTakenAwayHasLostTheDraft(t *testing.T) {
	server := jobtest.Server(t)
	draft := hold(t, server, true)
	ours := jobtest.File(t, "a.zip", "ours")

	// A run that takes the draft over has removed the record, and has not yet sent its own.
	server.On(`POST .*name=a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		server.Settle()
		draft.Assets = nil
		next.ServeHTTP(w, r)
	})

	r := newRelease(t, server, "github", Options{}, ours, recordOf(t, ours))
	fixture.MustFail(t, jobtest.Publish(t, r, r.Log), "another run is filling the draft")

	server.Settle()
	if !draft.IsDraft || draft.Asset("hello-1.2.3.json") != nil {
		t.Errorf("the run has gone on with the draft: %+v", draft)
	}
}

func TestALoserTakesItsRecordOffAPublicPageThatHasNoOther(t *testing.T) {
	server := jobtest.Server(t)
	page := hold(t, server, true)
	ours := jobtest.File(t, "a.zip", "ours")
	theirs := jobtest.File(t, "a.zip", "else")
	winner := newRival(t, server, "github")
	server.On(`POST .*name=a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		winner.upload(theirs)
		if err := winner.page.Finish(t.Context(), true); err != nil {
			t.Error(err)
		}
		next.ServeHTTP(w, r)
	})

	r := newRelease(t, server, "github", Options{}, ours, recordOf(t, ours))
	fixture.MustFail(t, jobtest.Publish(t, r, r.Log), "a.zip is already at")
	expectAssets(t, server, page, theirs)
}

func TestALostAnswerDoesNotMakeAnothersAssetOurs(t *testing.T) {
	server := jobtest.Server(t)
	page := hold(t, server, false)
	theirs := jobtest.File(t, "a.zip", "else")
	other := newRival(t, server, "github")
	server.On(`POST .*name=a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		other.upload(theirs)
		forgetest.Answer(http.StatusServiceUnavailable)(w, r, next)
	})

	r := newRelease(t, server, "github", Options{}, jobtest.File(t, "a.zip", "ours"))
	fixture.MustFail(t, jobtest.Publish(t, r, r.Log), "a.zip is already at")
	expectAssets(t, server, page, theirs)
}

func TestALoserWhoseAnswerWasLostLeavesTheWinnersRecord(t *testing.T) {
	server := jobtest.Server(t)
	draft := hold(t, server, true)
	ours := jobtest.File(t, "a.zip", "ours")
	theirRecord := recordOf(t, jobtest.File(t, "a.zip", "else"))
	winner := newRival(t, server, "github")
	server.On(`POST .*name=hello-1\.2\.3\.json`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		winner.upload(theirRecord)
		forgetest.Answer(http.StatusServiceUnavailable)(w, r, next)
	})

	r := newRelease(t, server, "github", Options{}, ours, recordOf(t, ours))
	fixture.MustFail(t, jobtest.Publish(t, r, r.Log), "another run is filling the draft")
	expectAssets(t, server, draft, theirRecord)
}

func TestAnUploadThatIsRefusedAsADuplicateIsNotOurs(t *testing.T) {
	server := jobtest.Server(t)
	hold(t, server, false)
	file := jobtest.File(t, "a.zip", "ours")
	other := newRival(t, server, "github")
	server.On(`POST .*name=a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		other.upload(file)
		next.ServeHTTP(w, r)
	})

	r := newRelease(t, server, "github", Options{}, file)
	fixture.Must(t, jobtest.Publish(t, r, r.Log))
	jobtest.ExpectSteps(t, r.Log, "present a.zip, present v1.2.3")
}

func TestARunRemovesItsOwnSecondCopy(t *testing.T) {
	server := jobtest.Server(t)
	page := hold(t, server, false)
	file := jobtest.File(t, "a.zip", "ours")

	// As on Gitea, the page takes the name twice, and another run's copy has come first.
	first := &forgetest.Asset{ID: -1, Name: file.Name, Size: file.Size, SHA256: file.SHA256}
	server.On(`POST .*name=a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(w, r)
		page.Assets = slices.Insert(page.Assets, 0, first)
		server.Settle()
	})

	r := newRelease(t, server, "github", Options{}, file)
	fixture.Must(t, jobtest.Publish(t, r, r.Log))

	server.Settle()
	if !slices.Equal(page.Assets, []*forgetest.Asset{first}) {
		t.Errorf("%d assets are left, want only the first copy", len(page.Assets))
	}
}

func TestTheWinnerGoesOnBesideARecordThatCameSecond(t *testing.T) {
	server := jobtest.Server(t)
	ours := jobtest.File(t, "a.zip", "ours")
	theirRecord := recordOf(t, jobtest.File(t, "a.zip", "else"))
	loser := newRival(t, server, "gitlab")
	server.On(`PUT .*/a\.zip`, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		server.Intercept(nil)
		loser.upload(theirRecord)
		next.ServeHTTP(w, r)
	})

	r := newRelease(t, server, "gitlab", Options{}, ours, recordOf(t, ours))
	fixture.Must(t, jobtest.Publish(t, r, r.Log))

	// The second record is for the loser to remove.
	files := server.Project("example/hello").Packages["hello/1.2.3"]
	expectAssets(t, server, files, recordOf(t, ours), theirRecord, ours)
}
