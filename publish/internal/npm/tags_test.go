package npm

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

var launcherAlone = []string{"hello"}

func TestNoTagMovesBack(t *testing.T) {
	m := newModel(t)
	for _, c := range []struct{ before, version, want string }{
		{version: "1.2.3", want: "latest"},
		{before: "1.2.2", version: "1.2.3", want: "latest"},
		{before: "1.10.0", version: "1.2.3", want: "backport"},
		{before: "2.0.0-rc.1", version: "1.2.3", want: "latest"},
		{before: "3.0.0-0", version: "3.0.0", want: "latest"},
		{before: "1.2.3-1", version: "1.2.3", want: "latest"},
		{before: "1.2.3", version: "1.2.3-1", want: "latest"},
		{before: "1.2.3-2", version: "1.2.3-1", want: "backport"},
		{before: "1.10.0", version: "1.2.3-rc.1", want: "next"},
		{before: "2.0.0-rc.1", version: "1.2.3-rc.1", want: "backport"},
	} {
		clear(m.server.Packuments)
		if c.before != "" {
			m.mustPublish(t, build{names: launcherAlone, version: c.before})
		}

		log := m.mustPublish(t, build{names: launcherAlone, version: c.version})
		jobtest.ExpectSteps(t, log, "sent hello@"+c.version)
		m.expectTag(t, c.want, c.version)
	}
}

func TestARepeatedRunLeavesTheTagWithATiedVersion(t *testing.T) {
	m := newModel(t)
	first := build{names: launcherAlone, version: "1.2.3-1"}
	m.mustPublish(t, first)
	m.mustPublish(t, build{names: launcherAlone, version: "1.2.3"})

	expectNote(t, m.mustPublish(t, first), "stays at 1.2.3, which was published after")
	m.expectTag(t, latestTag, "1.2.3")
}

func TestAStatedFullReleaseKeepsTheTag(t *testing.T) {
	m := newModel(t)
	m.mustPublish(t, build{names: launcherAlone, version: "1.9.0"})
	stated := m.open(t, build{names: launcherAlone, version: "2.0.0-edge"})
	stated.IsPrerelease = false
	fixture.Must(t, jobtest.Publish(t, stated, stated.Log))

	m.mustPublish(t, build{names: launcherAlone, version: "1.9.1"})
	m.expectTag(t, latestTag, "2.0.0-edge")
}

func TestTheUserMovesTheTagToALowerVersion(t *testing.T) {
	m := newModel(t)
	lower := build{names: launcherAlone, version: "1.7.0"}
	m.mustPublish(t, build{names: launcherAlone, version: "2021.11.6"})
	expectNote(t, m.mustPublish(t, lower), "stays at 2021.11.6, which is later")

	forced := m.open(t, lower)
	forced.IsForcedLatest = true
	fixture.Must(t, jobtest.Publish(t, forced, forced.Log))
	m.expectTag(t, latestTag, "1.7.0")

	candidate := build{names: launcherAlone, version: "1.8.0-rc.1"}
	expectNote(t, m.mustPublish(t, candidate), "latest stays at 1.7.0, since this is a pre-release")
}

func TestTheUserBringsBackATagThatWasRemoved(t *testing.T) {
	m := newModel(t)
	own := build{names: launcherAlone, version: "1.7.0"}
	m.mustPublish(t, own)
	delete(m.server.Packuments["hello"].Tags, latestTag)

	forced := m.open(t, own)
	forced.IsForcedLatest = true
	fixture.Must(t, jobtest.Publish(t, forced, forced.Log))
	m.expectTag(t, latestTag, "1.7.0")
}

func TestTheUserHasTheLastWordAgainstAnotherRun(t *testing.T) {
	m := newModel(t)
	forced := m.open(t, build{names: launcherAlone, version: "1.7.0"})
	forced.IsForcedLatest = true
	fixture.Must(t, jobtest.Plan(t, forced))

	m.mustPublish(t, build{names: launcherAlone, version: "2.0.0"})
	fixture.Must(t, forced.Send(t.Context()))
	m.expectTag(t, latestTag, "1.7.0")
}

func TestAStatedPrereleaseOnlyStandsInAsTheLatest(t *testing.T) {
	m := newModel(t)
	stated := m.open(t, build{names: launcherAlone, version: "2.0.0"})
	stated.IsPrerelease = true
	fixture.Must(t, jobtest.Publish(t, stated, stated.Log))

	m.mustPublish(t, build{names: launcherAlone, version: "1.0.1"})
	m.expectTag(t, latestTag, "1.0.1")

	older := build{names: launcherAlone, version: "1.1.0-rc.1"}
	expectNote(t, m.mustPublish(t, older), "npm dist-tag add hello@1.1.0-rc.1 next")
}

func TestAConflictNamesBuildData(t *testing.T) {
	m := newModel(t)
	m.mustPublish(t, build{names: launcherAlone, version: "1.22.2+k0s.1"})
	_, err := m.publish(t, build{names: launcherAlone, version: "1.22.2+k0s.2"})
	fixture.MustFail(t, err, "npm ignores the build data")
}

func expectNote(t *testing.T, log *job.Log, want string) {
	t.Helper()
	if got := fmt.Sprintf("%+v", log.Findings()); !strings.Contains(got, want) {
		t.Errorf("%q is not among %s", want, got)
	}
}

func TestTagsAreReadWithoutALatest(t *testing.T) {
	m := newModel(t)
	m.mustPublish(t, build{names: launcherAlone, version: "2.0.0-rc.2"})
	delete(m.server.Packuments["hello"].Tags, latestTag)

	m.mustPublish(t, build{names: launcherAlone, version: "2.0.0-rc.1"})
	m.expectTag(t, nextTag, "2.0.0-rc.2")
}

// fallBehind publishes 1.2.4 and 1.3.0, and moves latest back to the first.
func (m *model) fallBehind(t *testing.T) (behind build) {
	behind = build{names: launcherAlone, version: "1.3.0"}
	m.mustPublish(t, build{names: launcherAlone, version: "1.2.4"})
	m.mustPublish(t, behind)
	m.server.Packuments["hello"].Tags[latestTag] = "1.2.4"

	return behind
}

func TestARunWithNothingToUploadMendsTheTag(t *testing.T) {
	m := newModel(t)
	r := m.open(t, m.fallBehind(t))

	fixture.Must(t, jobtest.Plan(t, r))
	jobtest.ExpectSteps(t, r.Log, "present hello@1.3.0, planned hello@latest")
	fixture.Must(t, r.Send(t.Context()))
	jobtest.ExpectSteps(t, r.Log, "present hello@1.3.0, sent hello@latest")
	m.expectTag(t, latestTag, "1.3.0")
}

func TestAWithdrawnVersionGetsNoTag(t *testing.T) {
	m := newModel(t)
	withdrawn := m.fallBehind(t)
	known := m.server.Packuments["hello"].Versions
	known["1.3.0"] = json.RawMessage(`{"deprecated": "broken", ` + string(known["1.3.0"][1:]))

	jobtest.ExpectSteps(t, m.mustPublish(t, withdrawn), "present hello@1.3.0")
	m.expectTag(t, latestTag, "1.2.4")
}

func TestAnotherReleaseRespectsATagThatWasMovedBack(t *testing.T) {
	m := newModel(t)
	m.fallBehind(t)

	m.mustPublish(t, build{names: launcherAlone, version: "1.2.5"})
	m.expectTag(t, latestTag, "1.2.5")
}

func TestATagThatStaysGivesTheCommand(t *testing.T) {
	const command = "npm dist-tag add hello@1.3.0 latest --registry="
	m := newModel(t)
	behind := m.fallBehind(t)

	for _, status := range []int{http.StatusForbidden, http.StatusOK} {
		m.server.On("PUT .*/dist-tags/", forgetest.Answer(status))
		synctest.Test(t, func(t *testing.T) {
			log, err := m.publish(t, behind)
			fixture.MustFail(t, err, command)
			jobtest.ExpectSteps(t, log, "present hello@1.3.0, planned hello@latest")
		})
	}

	t.Setenv("NPM_TOKEN", "")
	t.Setenv("NPM_ID_TOKEN", forgetest.Identity)
	fixture.MustFail(t, jobtest.Plan(t, m.open(t, behind)), command)
}

// race is a run of first, in which second goes through.
type race struct {
	before        []string // the versions that are out, of which the first holds the tag
	first, second build
	tag, highest  string
}

func TestASecondRunAtEachRequest(t *testing.T) {
	m := newModel(t)
	older, newer := build{version: "1.2.4"}, build{version: "1.3.0"}
	for title, c := range map[string]race{
		"the same folder":    {nil, older, older, latestTag, "1.2.4"},
		"another build":      {nil, older, build{version: "1.2.4", content: "other"}, latestTag, "1.2.4"},
		"a later version":    {[]string{"1.2.3"}, older, newer, latestTag, "1.3.0"},
		"an earlier version": {[]string{"1.2.3"}, newer, older, latestTag, "1.3.0"},
		"two first versions": {nil, older, newer, latestTag, "1.3.0"},
		"beside a mending":   {[]string{"1.2.3", "1.2.4"}, older, newer, latestTag, "1.3.0"},
		"a later candidate": {
			[]string{"1.2.3"}, build{version: "2.0.0-rc.1"}, build{version: "2.0.0-rc.2"}, nextTag, "2.0.0-rc.2",
		},
		"a candidate": {[]string{"1.2.3"}, older, build{version: "2.0.0-rc.1"}, latestTag, "1.2.4"},
	} {
		for name, shape := range map[string]build{"npm": {names: plainNames}, "xpm": {names: launcherAlone, isXPack: true}} {
			t.Run(name+" "+title, func(t *testing.T) {
				for request, isReached := 1, true; isReached; request++ {
					t.Run(fmt.Sprint(request), func(t *testing.T) {
						synctest.Test(t, func(t *testing.T) { isReached = c.run(t, m, shape, request) })
					})
					isReached = isReached && !t.Failed()
				}
			})
		}
	}
}

// run lets the second run go through before a request of the first. It reports whether the first made so many.
func (c race) run(t *testing.T, m *model, shape build, request int) (isReached bool) {
	open := func(b build) *Registry {
		b.names = shape.names
		b.isXPack = shape.isXPack

		return m.open(t, b)
	}

	m.server.Intercept(nil)
	clear(m.server.Packuments)
	for _, version := range c.before {
		earlier := open(build{version: version})
		fixture.Must(t, jobtest.Publish(t, earlier, earlier.Log))
	}
	for _, known := range m.server.Packuments {
		known.Tags[latestTag] = c.before[0]
	}

	first, second := open(c.first), open(c.second)
	var firstErr, secondErr error
	var count atomic.Int64
	m.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if count.Add(1) == int64(request) {
			isReached = true
			secondErr = jobtest.Publish(t, second, second.Log)
		}
		next.ServeHTTP(w, r)
	})
	if firstErr = jobtest.Publish(t, first, first.Log); !isReached {
		fixture.Must(t, firstErr)

		return false
	}

	m.expectTag(t, c.tag, c.highest)
	winners := []*Registry{first, second}
	if c.first.content != c.second.content {
		errs := []error{firstErr, secondErr}
		loser := slices.IndexFunc(errs, func(err error) bool { return err != nil })
		if loser < 0 {
			t.Fatalf("no run has met a conflict: %v", errs)
		}
		fixture.MustFail(t, errs[loser], "with other content")
		fixture.Must(t, errs[1-loser])
		winners = slices.Delete(winners, loser, loser+1)
	} else {
		fixture.Must(t, firstErr)
		fixture.Must(t, secondErr)
	}

	for _, winner := range winners {
		expectWhole(t, m.server, winner)
	}

	return true
}

// expectWhole checks that the registry has each of a run's packages, with that run's bytes.
func expectWhole(t *testing.T, server *forgetest.Server, r *Registry) {
	t.Helper()
	for _, own := range r.packages {
		var published manifest
		fixture.Must(t, json.Unmarshal(server.Packuments[own.Name].Versions[own.Version], &published))
		if published.Dist.Integrity != own.Dist.Integrity {
			t.Errorf("%s is another build's", own)
		}
	}
}
