package npm

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/testdata/fixture"
)

var (
	good         = build{names: []string{"hello"}, version: "1.2.2"}
	bad          = build{names: []string{"hello"}, version: "1.2.3"}
	badIsOut     = job.Standing{Good: []string{"1.2.3", "1.2.2"}}
	badWithdrawn = job.Standing{Good: []string{"1.2.2"}, Withdrawn: []string{"1.2.3"}}
)

func newModelWithBoth(t *testing.T) *model {
	t.Helper()
	m := newModel(t)
	m.mustPublish(t, good)
	m.mustPublish(t, bad)

	return m
}

func (m *model) openFor(t *testing.T, task job.Task, standing job.Standing) *Registry {
	t.Helper()
	r := m.open(t, bad)
	r.Task = task
	r.Standing = standing

	return r
}

func (m *model) expectDeprecated(t *testing.T, reason string, want bool) {
	t.Helper()
	if manifest := string(m.server.Packuments["hello"].Versions["1.2.3"]); strings.Contains(manifest, reason) != want {
		t.Errorf("that it is deprecated with %q is not %t: %s", reason, want, manifest)
	}
}

func expectLogged(t *testing.T, r *Registry, want string) {
	t.Helper()
	if logged := fmt.Sprint(r.Log.Steps(), r.Log.Findings()); !strings.Contains(logged, want) {
		t.Errorf("the log lacks %q: %s", want, logged)
	}
}

func TestWithdrawAndUndo(t *testing.T) {
	m := newModelWithBoth(t)
	w := job.Withdrawal{Reason: "It crashes."}

	dry := m.openFor(t, job.Withdrawing, badWithdrawn)
	dry.IsDryRun = true
	fixture.Must(t, dry.Withdraw(t.Context(), w))
	m.expectTag(t, latestTag, "1.2.3")
	m.expectDeprecated(t, w.Reason, false)

	fixture.Must(t, m.openFor(t, job.Withdrawing, badWithdrawn).Withdraw(t.Context(), w))
	m.expectTag(t, latestTag, "1.2.2")
	m.expectDeprecated(t, w.Reason, true)

	w.IsUndo = true
	fixture.Must(t, m.openFor(t, job.Withdrawing, badIsOut).Withdraw(t.Context(), w))
	m.expectTag(t, latestTag, "1.2.3")
	m.expectDeprecated(t, w.Reason, false)
}

func TestUndoLeavesAnothersDeprecation(t *testing.T) {
	m := newModelWithBoth(t)
	m.deprecate("hello@1.2.3", "Use another.")

	r := m.openFor(t, job.Withdrawing, badIsOut)
	fixture.Must(t, r.Withdraw(t.Context(), job.Withdrawal{Reason: "It crashes.", IsUndo: true}))
	m.expectDeprecated(t, "Use another.", true)
	expectLogged(t, r, "stays deprecated")
}

func TestWithdrawSaysThatTheNewestIsAbsent(t *testing.T) {
	m := newModelWithBoth(t)

	r := m.openFor(t, job.Withdrawing, job.Standing{Good: []string{"1.2.2.1", "1.2.2"}, Withdrawn: []string{"1.2.3"}})
	fixture.Must(t, r.Withdraw(t.Context(), job.Withdrawal{Reason: "It crashes."}))
	expectLogged(t, r, "its users get 1.2.2, since it has never had 1.2.2.1")
}

func TestWithdrawBelievesOnlyWhatTheRegistryShows(t *testing.T) {
	m := newModelWithBoth(t)
	r := m.openFor(t, job.Withdrawing, badWithdrawn)
	r.client.execute = func(ctx context.Context, command job.Command) (string, error) {
		if command.Args[0] == "deprecate" {
			return "", nil
		}

		return m.execute(ctx, command)
	}

	synctest.Test(t, func(t *testing.T) {
		err := r.Withdraw(t.Context(), job.Withdrawal{Reason: "It crashes."})
		if err == nil || !strings.Contains(err.Error(), "does not show it") {
			t.Errorf("the error is %v", err)
		}
	})
}

func TestAuditJudgesDeprecations(t *testing.T) {
	m := newModelWithBoth(t)
	r := m.openFor(t, job.Auditing, badWithdrawn)
	fixture.Must(t, r.Read(t.Context()))
	expectLogged(t, r, "is not deprecated, although it is withdrawn")

	m.deprecate("hello@1.2.3", "Use another.")
	r = m.openFor(t, job.Auditing, badIsOut)
	fixture.Must(t, r.Read(t.Context()))
	expectLogged(t, r, "is deprecated, although it is the newest release")
}

func TestAuditDownloadsOnlyFromTheRegistry(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "other") }))
	defer server.Close()

	r := newModel(t).openFor(t, job.Auditing, badIsOut)
	launcher := r.packages[0]
	launcher.stated = job.File{Name: "hello.tgz", Size: 5, SHA256: job.Sum([]byte("hello"))}
	launcher.planned.address = server.URL + "/hello.tgz"

	for _, want := range []job.State{job.Unchecked, job.Changed} {
		state, _, err := r.auditContent(t.Context(), launcher)
		if state != want || err != nil {
			t.Errorf("the state is %s with the error %v, want %s", state, err, want)
		}
		r.client.registry = server.URL + "/"
	}
}
