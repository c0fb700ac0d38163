package pypi

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

const wheelName = "hello-1.2.3-py3-none-any.whl"

func wheel(t *testing.T) job.File {
	t.Helper()

	return wheelWith(t, "Name: hello")
}

func wheelWith(t *testing.T, metadata string) job.File {
	t.Helper()
	packed := filepath.Join(t.TempDir(), "wheel.zip")
	fixture.Must(t, fixture.Archive(packed, "hello-1.2.3.dist-info/METADATA="+metadata))

	f := jobtest.File(t, wheelName, string(fixture.Read(t, packed)))
	f.Package = "hello"

	return f
}

func indexAt(t *testing.T, server *forgetest.Server, files ...job.File) *Index {
	t.Helper()
	x, err := New(jobtest.New(t, server.URL, "github", files...), destination.PyPI{URL: destination.Remote(server.URL + "/legacy/")})
	fixture.Must(t, err)

	return x
}

func publish(t *testing.T, server *forgetest.Server, f job.File) (*job.Log, error) {
	t.Helper()
	x := indexAt(t, server, f)

	return x.Log, jobtest.Publish(t, x, x.Log)
}

func TestWhereAnIndexListsItsFiles(t *testing.T) {
	for upload, want := range map[string]string{
		publicUpload:                              publicIndex,
		"https://test.example.org/legacy":         "https://test.example.org/simple/",
		"https://example.org/api/packages/a/pypi": "https://example.org/api/packages/a/pypi/simple/",
		"https://example.org/":                    "",
	} {
		if got, err := indexOf(upload, ""); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v", upload, got, err)
		}
	}
}

func TestAnIndexThatStatesNoHashIsAskedForTheFile(t *testing.T) {
	server := jobtest.Server(t)
	own := wheel(t)
	serve := func(content []byte) {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			if r.URL.Path == "/files/"+wheelName {
				_, _ = w.Write(content)
			} else {
				fmt.Fprintf(w, `<html><a href="../../files/%s">%[1]s</a></html>`, wheelName)
			}
		})
	}

	serve(fixture.Read(t, own.Path))
	log, err := publish(t, server, own)
	fixture.Must(t, err)
	jobtest.ExpectSteps(t, log, "present "+wheelName)

	serve([]byte("another wheel"))
	_, err = publish(t, server, own)
	fixture.MustFail(t, err, wheelName+" is already at")
}

func TestAnIndexMayRefuseTheSameFileAgain(t *testing.T) {
	server := jobtest.Server(t)
	server.On("POST", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(httptest.NewRecorder(), r)
		w.WriteHeader(http.StatusConflict)
	})
	_, err := publish(t, server, wheel(t))
	fixture.Must(t, err)

	server = jobtest.Server(t)
	server.On("POST", forgetest.Answer(http.StatusBadRequest))
	_, err = publish(t, server, wheel(t))
	fixture.MustFail(t, err, "400 Bad Request")
}

func TestTrustedPublishing(t *testing.T) {
	for _, c := range []struct{ title, identity, requestToken, want string }{
		{title: "on GitLab", identity: forgetest.Identity},
		{title: "on GitHub", requestToken: forgetest.JobToken},
		{title: "an unknown job", identity: "other-token-value", want: "invalid-publisher: [token]\nhint: add this repository"},
		{title: "no permission", requestToken: forgetest.ReaderToken, want: `needs the permission "id-token: write"`},
	} {
		t.Run(c.title, func(t *testing.T) {
			server := jobtest.Server(t)
			t.Setenv("PYPI_TOKEN", "")
			t.Setenv(gitLabToken, c.identity)
			t.Setenv(gitHubToken, c.requestToken)
			t.Setenv(gitHubAddress, server.URL+"/identity?api-version=2")

			log, err := publish(t, server, wheel(t))
			if c.want != "" {
				fixture.MustFail(t, err, c.want)

				return
			}
			fixture.Must(t, err)
			jobtest.ExpectSteps(t, log, "sent "+wheelName)
		})
	}
}

func TestPyPIsReasonIsShown(t *testing.T) {
	const reason = "The name '" + forgetest.ProhibitedName + "' isn't allowed."
	server := jobtest.Server(t)
	refused := wheelWith(t, "Name: "+forgetest.ProhibitedName)

	_, err := publish(t, server, refused)
	fixture.MustFail(t, err, "400 Bad Request: The server has this to say. "+reason)

	server.On("POST", func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		r.Header.Del("Accept")
		next.ServeHTTP(w, r)
	})
	_, err = publish(t, server, refused)
	fixture.MustFail(t, err, "400 Bad Request: "+reason)
}
