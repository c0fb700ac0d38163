package forge

import (
	"net/http"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAssetsAreListedAgainOnceTheReleaseIsPublic(t *testing.T) {
	server := jobtest.Server(t)
	page := pageOf(open(t, server, "github"))
	fixture.Must(t, page.Create(t.Context()))
	_, err := page.Look(t.Context())
	fixture.Must(t, err)

	// Another run fills and publishes the draft, just after the next look has had its list of assets.
	draft := server.Project("example/hello").Release("v1.2.3")
	draft.Assets = []*forgetest.Asset{{ID: 1000, Name: "a.zip"}}
	draft.IsDraft = false
	server.Settle()
	server.On(`GET .*/assets\?`, forgetest.Once(says(http.StatusOK, "[]")))

	view, err := page.Look(t.Context())
	fixture.Must(t, err)
	if view.State != Public || len(view.Assets) != 1 {
		t.Errorf("got %+v, want a public release with its asset", view)
	}
}

func TestADownloadOfAnotherSizeIsNotTheAsset(t *testing.T) {
	server := jobtest.Server(t)
	f := open(t, server, "github")
	page := pageOf(f)
	fixture.Must(t, page.Create(t.Context()))
	_, err := page.Upload(t.Context(), jobtest.File(t, "notes.md", "the notes"))
	fixture.Must(t, err)
	view, err := page.Look(t.Context())
	fixture.Must(t, err)

	data, err := f.Text(t.Context(), view.Assets[0])
	if err != nil || string(data) != "the notes" {
		t.Errorf("got %q, %v", data, err)
	}

	for _, served := range []string{"the", "the notes need a login"} {
		server.On("GET /storage/", says(http.StatusOK, served))
		_, err := f.Text(t.Context(), view.Assets[0])
		fixture.MustFail(t, err, "the download of notes.md")
	}
}
