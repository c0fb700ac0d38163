package cargoprebuilt

import (
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

// planned returns the index for a version of the tool, after its plan.
func planned(t *testing.T, server *forgetest.Server, version string) *Index {
	t.Helper()
	info := jobtest.File(t, "tool-"+version+"/info.json", "{}")
	info.Package = "tool"
	stable := jobtest.File(t, "stable-index/tool", version)
	stable.Role = record.Pointer

	j := jobtest.New(t, server.URL, "github", info, stable)
	j.Version = version
	j.IsPrerelease = versions.IsPrerelease(version)
	x, err := New(j, destination.Index{Repository: destination.Remote(server.URL + "/example/hello")})
	fixture.Must(t, err)
	fixture.Must(t, jobtest.Plan(t, x))

	return x
}

func TestTheStableIndexNeverMovesBack(t *testing.T) {
	const staysAhead = "sent tool-1.2.3/info.json, sent tool-1.2.3, skipped stable-index/tool"
	for title, leaveOnly := range map[string]string{
		"by its own file":         stableTag,
		"by the list of releases": "tool-1.3.0",
	} {
		t.Run(title, func(t *testing.T) {
			server := jobtest.Server(t)
			fixture.Must(t, planned(t, server, "1.3.0").Send(t.Context()))
			project := server.Project("example/hello")
			project.Releases = []*forgetest.Release{project.Release(leaveOnly)}
			server.Settle()

			older := planned(t, server, "1.2.3")
			fixture.Must(t, older.Send(t.Context()))
			if leaveOnly == stableTag {
				jobtest.ExpectSteps(t, older.Log, staysAhead+", present stable-index")
			} else {
				jobtest.ExpectSteps(t, older.Log, staysAhead+", skipped stable-index")
			}
		})
	}
}

func TestAPrereleaseNeverWritesTheStableIndex(t *testing.T) {
	server := jobtest.Server(t)
	candidate := planned(t, server, "2.0.0-rc.1")
	fixture.Must(t, candidate.Send(t.Context()))

	if server.Project("example/hello").Release(stableTag) != nil {
		t.Error("there is a stable index")
	}
}

func TestALaterReleaseMayComeAfterThePlan(t *testing.T) {
	server := jobtest.Server(t)
	older := planned(t, server, "1.2.3")
	fixture.Must(t, planned(t, server, "1.3.0").Send(t.Context()))
	fixture.Must(t, older.Send(t.Context()))

	named := server.Project("example/hello").Release(stableTag).Asset("tool")
	if version := string(fixture.Read(t, named.Path)); version != "1.3.0" {
		t.Errorf("the stable index names %s", version)
	}
}

func TestThePlanRefusesWhatTheHostWould(t *testing.T) {
	server := jobtest.Server(t)
	j := jobtest.New(t, server.URL, "github", jobtest.File(t, "tool-1.2.3/empty.report", ""))
	x, err := New(j, destination.Index{Repository: destination.Remote(server.URL + "/example/hello")})
	fixture.Must(t, err)

	fixture.MustFail(t, jobtest.Plan(t, x), "takes no file that is empty")
}
