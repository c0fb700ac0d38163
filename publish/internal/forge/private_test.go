package forge

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestGitLabsPackagesMayBeMorePublicThanTheirProject(t *testing.T) {
	for access, want := range map[string]bool{"public": false, "enabled": true, "private": true} {
		server := jobtest.Server(t)
		server.On(`GET /api/v4/projects/[^/]*$`, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			fmt.Fprintf(w, `{"visibility": "private", "package_registry_access_level": %q}`, access)
		})

		j := jobtest.New(t, server.URL, "gitlab")
		f, err := Open(j, j.Project, "", ForReleases)
		fixture.Must(t, err)

		if isPrivate, err := f.IsPrivate(t.Context()); isPrivate != want || err != nil {
			t.Errorf("%s: private is %t, %v", access, isPrivate, err)
		}
	}
}
