package forge

import (
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestAFinishedReleaseIsTheLatestUnlessAFullOneIsHigher(t *testing.T) {
	for _, c := range []struct {
		title  string
		other  forgetest.Release
		latest string
	}{
		{"after a lower version", forgetest.Release{ID: 1000, Tag: "v1.0.0"}, "v1.2.3"},
		{"after a higher version", forgetest.Release{ID: 1000, Tag: "v2.0.0"}, "v2.0.0"},
		{"after a higher pre-release", forgetest.Release{ID: 1000, Tag: "v2.0.0", IsPrerelease: true}, "v1.2.3"},
		{"beside a higher draft", forgetest.Release{ID: 1000, Tag: "v2.0.0", IsDraft: true}, "v1.2.3"},
	} {
		t.Run(c.title, func(t *testing.T) {
			server := jobtest.Server(t)
			project := server.Project("example/hello")
			project.Releases = []*forgetest.Release{&c.other, {ID: 1001, Tag: "v1.2.3", IsDraft: true}}
			if !c.other.IsDraft && !c.other.IsPrerelease {
				project.Latest = c.other.Tag
			}
			server.Settle()

			page := pageOf(open(t, server, "github"))
			_, err := page.Look(t.Context())
			fixture.Must(t, err)
			fixture.Must(t, page.Finish(t.Context()))

			server.Settle()
			if project.Latest != c.latest {
				t.Errorf("the latest is %q, want %q", project.Latest, c.latest)
			}
		})
	}
}
