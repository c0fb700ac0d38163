package pypi

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAProxysAnswerIsNoUpload(t *testing.T) {
	emptyJSON := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, "{}") }
	for _, proxy := range []forgetest.Interceptor{forgetest.LoginPage, emptyJSON, forgetest.Answer(http.StatusOK)} {
		server := jobtest.Server(t)
		server.On("POST", proxy)
		x := indexAt(t, server, wheel(t))
		x.listingWait = 0

		fixture.MustFail(t, jobtest.Publish(t, x, x.Log), "does not list it")
		jobtest.ExpectSteps(t, x.Log, "planned "+wheelName)
	}
}

func TestAnUploadIsProvenOrWaitedFor(t *testing.T) {
	for title, c := range map[string]struct {
		status, looks int
		answer        string
	}{
		"PyPI":            {http.StatusOK, 0, `{"message": "", "code": "200 OK", "title": "OK"}`},
		"Gitea":           {http.StatusCreated, 0, ""},
		"PyPI's warnings": {http.StatusOK, 2, "Please use trusted publishing"},
	} {
		server := jobtest.Server(t)
		var isStored atomic.Bool
		var looks atomic.Int64
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			switch {
			case r.Method == http.MethodPost:
				stored := httptest.NewRecorder()
				next.ServeHTTP(stored, r)
				isStored.Store(stored.Code == http.StatusOK)
				w.WriteHeader(c.status)
				fmt.Fprint(w, c.answer)
			case isStored.Load() && looks.Add(1) == 1:
				http.NotFound(w, r) // from the cache
			default:
				next.ServeHTTP(w, r)
			}
		})

		log, err := publish(t, server, wheel(t))
		fixture.Must(t, err)
		jobtest.ExpectSteps(t, log, "sent "+wheelName)
		if got := int(looks.Load()); got != c.looks {
			t.Errorf("%s: it has looked %d times", title, got)
		}
	}
}

func TestASecondRunSinceThePlan(t *testing.T) {
	own := wheel(t)
	server := jobtest.Server(t)
	same := indexAt(t, server, own)
	other := indexAt(t, server, wheelWith(t, "Name: hello\nSummary: built again"))
	fixture.Must(t, jobtest.Plan(t, same))
	fixture.Must(t, jobtest.Plan(t, other))

	_, err := publish(t, server, own)
	fixture.Must(t, err)

	server.On("POST", func(http.ResponseWriter, *http.Request, http.Handler) { t.Error("a wheel is sent over the first") })
	fixture.MustFail(t, other.Send(t.Context()), "is already at")
	fixture.Must(t, same.Send(t.Context()))
	jobtest.ExpectSteps(t, same.Log, "present "+wheelName)
}
