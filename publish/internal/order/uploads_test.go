package order

import (
	"net/http"
	"net/http/httptest"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
)

func TestCheckUploads(t *testing.T) {
	// Each asset's name is the status that it is answered with, or says how it is answered.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch name, _, _ := strings.Cut(path.Base(r.URL.Path), "."); name {
		case "longer":
			_, _ = w.Write([]byte("more"))
		case "sizeless":
			_ = http.NewResponseController(w).Flush()
		case "broken":
			panic(http.ErrAbortHandler)
		default:
			status, _ := strconv.Atoi(name)
			w.WriteHeader(status)
		}
	}))
	t.Cleanup(server.Close)

	for names, want := range map[string]string{
		"200 200": "",
		"200 404": "dead-link: the uploaded assets lack 404",
		"404":     "not-published: 404 could not be downloaded without a login",
		"200 401": "not-published: 401 could not be downloaded without a login",

		"200 404.md":     "not-published: 404.md could not be found among the assets",
		"200 404.md 404": "dead-link: the uploaded assets lack 404",
		"200 longer":     "dead-link: the server states another size for longer than the record does",
		"200 sizeless":   "",
		"200 longer.asc": "not-published: longer.asc came with another size than here",
		"longer":         "not-published: longer came with another size than here",
		"200 503":        "not-published: 503 could not be checked, since the server gave no usable answer",
		"401 broken": "not-published: 401 could not be downloaded without a login; " +
			"broken could not be checked, since the server gave no usable answer",
	} {
		assets := []job.File{{Name: "404", Role: job.OwnRecord}}
		for name := range strings.FieldsSeq(names) {
			asset := job.File{Name: name}
			switch path.Ext(name) {
			case ".md":
				asset.Role = record.PageText
			case ".asc":
				asset.Signed = &job.File{}
			}
			assets = append(assets, asset)
		}

		note, err := CheckUploads(retry.Never(t.Context()), server.URL, assets)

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
