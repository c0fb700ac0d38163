package pypi

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestThePlanRefusesABadToken(t *testing.T) {
	server := jobtest.Server(t)
	fixture.Must(t, jobtest.Plan(t, indexAt(t, server, wheel(t))))
	server.Settle()
	if len(server.Wheels) > 0 {
		t.Errorf("the plan has stored %v", server.Wheels)
	}

	t.Setenv("PYPI_TOKEN", "other-token-value")
	fixture.MustFail(t, jobtest.Plan(t, indexAt(t, server, wheel(t))), "Invalid or non-existent authentication")

	for _, request := range []string{"GET /simple", "POST /legacy"} {
		server.On(request, forgetest.Answer(http.StatusUnauthorized))
		fixture.MustFail(t, jobtest.Plan(t, indexAt(t, server, wheel(t))), "the token in PYPI_TOKEN must be valid")
	}

	server.On("POST /legacy", forgetest.Answer(http.StatusSeeOther))
	fixture.MustFail(t, jobtest.Plan(t, indexAt(t, server, wheel(t))), "no token follows a redirect")

	if refusesEveryUpload(http.StatusForbidden, "https://example.org/pypi/team/") {
		t.Error("an unknown index's 403 counts as a bad token")
	}
}

func TestThePlanRefusesAJobThatIsNotTrusted(t *testing.T) {
	server := jobtest.Server(t)
	t.Setenv("PYPI_TOKEN", "")
	t.Setenv(gitLabToken, "other-token-value")
	fixture.MustFail(t, jobtest.Plan(t, indexAt(t, server, wheel(t))), "invalid-publisher")

	t.Setenv(gitLabToken, "")
	t.Setenv(gitHubToken, forgetest.JobToken)
	t.Setenv(gitHubAddress, server.URL+"/identity")
	dry := indexAt(t, server, wheel(t))
	dry.IsDryRun = true
	server.On("mint-token", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, "{}") })
	fixture.MustFail(t, jobtest.Plan(t, dry), "has given no token")
}

func TestGitLabsIdentityIsUsedOnce(t *testing.T) {
	server := jobtest.Server(t)
	t.Setenv("PYPI_TOKEN", "")
	t.Setenv(gitLabToken, forgetest.Identity)

	dry := indexAt(t, server, wheel(t))
	dry.IsDryRun = true
	fixture.Must(t, jobtest.Plan(t, dry))

	x := indexAt(t, server, wheel(t))
	fixture.Must(t, jobtest.Plan(t, x))

	x.trusted.expiry = time.Time{}
	server.On("POST /legacy", forgetest.Once(forgetest.Answer(http.StatusForbidden)))
	fixture.MustFail(t, x.Send(t.Context()), "lasts 15 minutes")
	fixture.Must(t, x.Send(t.Context()))
}

func TestOnlyANewProjectOnPyPIIsCreatedByItsToken(t *testing.T) {
	t.Setenv(gitLabToken, "")
	for isNew, want := range map[bool]string{true: "would create the project", false: ""} {
		x := Index{upload: publicUpload, isNewProject: isNew}
		if got := x.effectOfMinting(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyPyPIsTokensHaveAScope(t *testing.T) {
	server := jobtest.Server(t)
	server.On("POST /legacy", forgetest.Answer(http.StatusForbidden))
	fixture.MustFail(t, jobtest.Plan(t, indexAt(t, server, wheel(t))), "if it is a password, set PYPI_USER")

	for _, upload := range []string{publicUpload, testUpload} {
		x := Index{upload: upload}
		if got := x.permission(); !strings.Contains(got, "the scope of this project") {
			t.Errorf("%s: got %q", upload, got)
		}
	}
}
