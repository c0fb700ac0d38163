package pypi

import (
	"crypto/sha1"
	"encoding/base64"
	"net"
	"net/http"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// startPypiserver returns the address of a real index, whose user alice has the mock's token as her password. For
// a project that it lacks, it redirects to fallback.
func startPypiserver(t *testing.T, fallback string) string {
	t.Helper()
	fixture.Need(t, "pypi-server")

	hash := sha1.Sum([]byte(forgetest.Token))
	login := "alice:{SHA}" + base64.StdEncoding.EncodeToString(hash[:]) + "\n"
	passwords := fixture.Write(t, filepath.Join(t.TempDir(), "htpasswd"), []byte(login))

	free, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	fixture.Must(t, err)
	address := free.Addr().(*net.TCPAddr)
	fixture.Must(t, free.Close())

	server := exec.CommandContext(t.Context(), "pypi-server", "run", "--host", "127.0.0.1", "--port", strconv.Itoa(address.Port),
		"--passwords", passwords, "--fallback-url", fallback, t.TempDir())
	fixture.Must(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // it is killed

	for range 1200 {
		if connection, err := net.DialTCP("tcp", nil, address); err == nil {
			fixture.Must(t, connection.Close())

			return "http://" + address.String()
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatal("pypiserver has not started")

	return ""
}

func TestPypiserver(t *testing.T) {
	fallback := jobtest.Server(t)
	fallback.Intercept(func(http.ResponseWriter, *http.Request, http.Handler) { t.Error("the redirect was followed") })
	address := startPypiserver(t, fallback.URL+"/simple/")
	t.Setenv("PYPI_USER", "alice")

	open := func(f job.File) *Index {
		section := destination.PyPI{URL: destination.Remote(address + "/"), Index: destination.Remote(address + "/simple/")}
		x, err := New(jobtest.New(t, fallback.URL, "github", f), section)
		fixture.Must(t, err)

		return x
	}
	own := wheel(t)

	t.Setenv("PYPI_TOKEN", "other-token-value")
	fixture.MustFail(t, jobtest.Plan(t, open(own)), "403 Forbidden")

	t.Setenv("PYPI_TOKEN", forgetest.Token)
	for _, action := range []string{"sent ", "present "} {
		x := open(own)
		fixture.Must(t, jobtest.Publish(t, x, x.Log))
		jobtest.ExpectSteps(t, x.Log, action+wheelName)
	}

	// The upload of a run that has lost a race meets the same refusal as the plan.
	other := wheelWith(t, "Name: hello\nSummary: built again")
	fixture.MustFail(t, jobtest.Plan(t, open(other)), wheelName+" is already at")
	fixture.MustFail(t, open(other).send(t.Context(), other), wheelName+" is already at")
	fixture.Must(t, open(own).send(t.Context(), own))

	other.Name = "hello 1.2.3.whl"
	fixture.MustFail(t, open(other).send(t.Context(), other), "Bad filename: hello 1.2.3.whl")
}
