package npm

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

const allSent = "sent hello-linux-x64@1.2.3, sent hello-win32-x64@1.2.3, sent hello@1.2.3"

func TestALoginPageIsNoUpload(t *testing.T) {
	m := newModel(t)
	m.server.On("PUT", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, "<h1>Log in</h1>") })

	for _, isXPack := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			log, err := m.publish(t, build{names: launcherAlone, isXPack: isXPack})
			fixture.MustFail(t, err, "hello@1.2.3 was accepted twice")
			jobtest.ExpectSteps(t, log, "planned hello@1.2.3")
		})
	}
}

func TestAScanIsAwaited(t *testing.T) {
	m := newModel(t)
	synctest.Test(t, func(t *testing.T) {
		m.server.Intercept(forgetest.MalwareScan(15))
		jobtest.ExpectSteps(t, m.mustPublish(t, build{names: plainNames}), allSent)

		m.server.Intercept(forgetest.MalwareScan(1000))
		log, err := m.publish(t, build{names: launcherAlone, version: "1.3.0"})
		fixture.MustFail(t, err, "does not show it after 20m")
		jobtest.ExpectSteps(t, log, "planned hello@1.3.0")
	})
}

func TestARegistryThatIsKnownToScanGetsOneUpload(t *testing.T) {
	m := newModel(t)
	scan := forgetest.MalwareScan(15)
	uploads := 0
	m.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPut {
			uploads++
		}
		scan(w, r, next)
	})

	synctest.Test(t, func(t *testing.T) {
		r := m.open(t, build{names: launcherAlone})
		r.client.registry = scanningRegistry // the model asks the mock all the same
		fixture.Must(t, jobtest.Publish(t, r, r.Log))
	})
	if uploads != 1 {
		t.Errorf("there were %d uploads", uploads)
	}
}

func TestAnUnsavedPackageIsSentAgain(t *testing.T) {
	m := newModel(t)
	m.server.On("PUT", forgetest.Once(forgetest.UnsavedPackument))
	synctest.Test(t, func(t *testing.T) { jobtest.ExpectSteps(t, m.mustPublish(t, build{names: plainNames}), allSent) })
}

func TestTheCheckedBytesAreSent(t *testing.T) {
	m := newModel(t)
	r := m.open(t, build{names: plainNames})
	fixture.Must(t, jobtest.Plan(t, r))

	for i, other := range m.open(t, build{names: plainNames, content: "other"}).Files {
		fixture.Write(t, r.Files[i].Path, fixture.Read(t, other.Path))
	}
	fixture.Must(t, r.Send(t.Context()))
	expectWhole(t, m.server, r)

	changed := jobtest.New(t, m.server.URL, "github", r.Files...)
	_, asPackages := New(changed, destination.NPM{})
	_, asXPack := NewXPack(changed, destination.NPM{}, versions.NPM)
	if !finding.Is(asPackages, finding.FileChanged) || !finding.Is(asXPack, finding.FileChanged) {
		t.Errorf("changed files give: %v", errors.Join(asPackages, asXPack))
	}
}

func TestASecondFactorNeedsTheTerminal(t *testing.T) {
	m := newModel(t)
	t.Setenv("NPM_TOKEN", forgetest.LoginToken)

	_, err := m.publish(t, build{names: plainNames})
	fixture.MustFail(t, err, "EOTP\nhint: use trusted publishing in CI, or run")

	loans := ""
	r := m.open(t, build{names: plainNames})
	r.client.lendTerminal = func() func() {
		loans += "("

		return func() { loans += ")" }
	}
	fixture.Must(t, jobtest.Publish(t, r, r.Log))
	if loans != "()()()" {
		t.Errorf("the terminal was lent as %s", loans)
	}
}

func TestATokenThatOnlyStagesGetsTheWaysThatRemain(t *testing.T) {
	m := newModel(t)
	t.Setenv("NPM_TOKEN", forgetest.StageToken)

	_, err := m.publish(t, build{names: plainNames})
	fixture.MustFail(t, err, "may only stage a version; use trusted publishing in CI, or run")
}
