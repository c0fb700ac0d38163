package forge

import (
	"slices"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestASpareReleaseGoesOnlyIfItIsADraftOfOwnAssets(t *testing.T) {
	for _, c := range []struct {
		title                     string
		isShared, isPublic, stays bool
	}{
		{title: "untouched"},
		{title: "with another's asset", isShared: true, stays: true},
		{title: "published by another", isPublic: true, stays: true},
	} {
		t.Run(c.title, func(t *testing.T) {
			server := jobtest.Server(t)
			page := pageOf(open(t, server, "github"))
			fixture.Must(t, page.Create(t.Context()))
			own, err := page.Upload(t.Context(), jobtest.File(t, "a.zip", "ours"))
			fixture.Must(t, err)

			project := server.Project("example/hello")
			spare := project.Release("v1.2.3")
			spare.IsDraft = !c.isPublic
			if c.isShared {
				spare.Assets = append(spare.Assets, &forgetest.Asset{ID: 1001, Name: "b.zip"})
			}
			project.Releases = slices.Insert(project.Releases, 0, &forgetest.Release{ID: 1000, Tag: "v1.2.3"})
			server.Settle()

			view, err := page.Look(t.Context())
			fixture.Must(t, err)
			if !view.HasSpare {
				t.Fatal("the second release is not seen as a spare")
			}

			fixture.Must(t, page.DropSpare(t.Context(), func(a Asset) bool { return a.ID == own }))
			server.Settle()
			if stays := slices.Contains(project.Releases, spare); stays != c.stays {
				t.Errorf("it stays: %t, want %t", stays, c.stays)
			}
		})
	}
}
