package gitrepo

import (
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestWingetTellsANewPackageFromANewVersion(t *testing.T) {
	jobtest.Server(t)
	for existing, want := range map[string]string{
		"Beta/1.0.0": "New package: Example.Hello version 1.2.3",
		"1.0.0":      "New version: Example.Hello version 1.2.3",
	} {
		t.Run(existing, func(t *testing.T) {
			server := parallelServer(t)
			server.AddGit(t, "microsoft/pkgs")
			server.AddGit(t, "example/pkgs")
			server.Commit(t, "microsoft/pkgs", "manifests/e/Example/Hello/"+existing+"/a.yaml", "theirs")

			manifest := jobtest.File(t, "manifests/e/Example/Hello/1.2.3/Example.Hello.yaml", "ours")
			manifest.Package = "Example.Hello"
			j := jobtest.New(t, server.URL, "github", manifest)
			section := destination.Git{Repository: destination.Remote(server.URL + "/microsoft/pkgs"), PullRequest: true}
			d, err := New(j, Winget, section, destination.Remote(server.URL+"/example/pkgs"))
			fixture.Must(t, err)
			fixture.Must(t, jobtest.Publish(t, d, j.Log))

			server.Settle()
			if got := server.Project("microsoft/pkgs").Pulls[0].Title; got != want {
				t.Errorf("the title is %q", got)
			}
		})
	}
}
