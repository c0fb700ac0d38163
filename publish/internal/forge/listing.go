package forge

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/web"
)

// Listed is a public release in a repository's list.
type Listed struct {
	Tag, Notes string
	// IsPrerelease is nil on a host that has no such mark.
	IsPrerelease *bool
	FileNames    []string
}

// Releases lists the public ones, in the order of their publication.
func (f Forge) Releases(ctx context.Context) ([]Listed, error) {
	if f.Host == host.GitLab {
		return f.gitLabReleases(ctx)
	}

	type withAssets struct {
		gitHubRelease
		Assets []gitHubAsset `json:"assets"`
	}

	all, err := web.List[withAssets](ctx, f.client, f.API()+"/releases", wholePages)
	all = slices.DeleteFunc(all, func(r withAssets) bool { return r.IsDraft })
	slices.SortFunc(all, func(a, b withAssets) int { return compareGitHubReleases(a.gitHubRelease, b.gitHubRelease) })

	var releases []Listed
	for _, r := range all {
		listed := Listed{Tag: r.Tag, Notes: r.Notes, IsPrerelease: &r.IsPrerelease}
		for _, a := range r.Assets {
			listed.FileNames = append(listed.FileNames, a.Name)
		}
		releases = append(releases, listed)
	}

	return releases, err
}

func (f Forge) gitLabReleases(ctx context.Context) ([]Listed, error) {
	all, err := web.List[gitLabRelease](ctx, f.client, f.API()+"/releases", wholePages)
	slices.SortFunc(all, compareGitLabReleases)

	var releases []Listed
	for _, r := range all {
		listed := Listed{Tag: r.Tag, Notes: r.Notes}
		for _, link := range r.Assets.Links {
			listed.FileNames = append(listed.FileNames, link.Name)
		}
		releases = append(releases, listed)
	}

	return releases, err
}

// compareGitHubReleases and compareGitLabReleases go by the time of publication.
func compareGitHubReleases(a, b gitHubRelease) int {
	return cmp.Or(a.PublishedAt.Compare(b.PublishedAt), cmp.Compare(a.ID, b.ID))
}

func compareGitLabReleases(a, b gitLabRelease) int {
	return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), byDate(a, b))
}
