package order

import (
	"net/http"
	"net/http/httptest"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
)

func TestCheckUploads(t *testing.T) {
	// Each asset's name is the status that it is answered with.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(path.Base(r.URL.Path))
		w.WriteHeader(status)
	}))
	t.Cleanup(server.Close)

	for names, want := range map[string]string{
		"200 200": "",
		"200 404": "dead-link: the uploaded assets lack 404",
		"404":     "not-published: 404 could not be downloaded without a login",
		"200 401": "not-published: 401 could not be downloaded without a login",
	} {
		assets := []job.File{{Name: "404", Role: job.OwnRecord}}
		for name := range strings.FieldsSeq(names) {
			assets = append(assets, job.File{Name: name})
		}

		note, err := CheckUploads(t.Context(), server.URL, assets)

		got := ""
		for _, f := range finding.Of(err) {
			got += f.Code + ": " + f.Message
		}
		if note != nil {
			got += note.Code + ": " + note.Message
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", names, got, want)
		}
	}
}
