package forge

import (
	"cmp"
	"context"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// Page is one release on a host. Its methods that write make one attempt.
type Page interface {
	// Find looks for the release. It must come before the methods below.
	Find(context.Context) (State, error)
	// CheckTag returns an error unless the release's tag exists on the host. A repository that the token
	// cannot see would look the same, so it must come after Find and Assets have had their answers.
	CheckTag(context.Context) error
	// Create makes a draft.
	Create(context.Context) error
	Assets(context.Context) ([]Asset, error)
	Upload(context.Context, job.File) error
	Delete(context.Context, Asset) error
	// Finish makes the release public.
	Finish(context.Context) error
	// Newer returns the highest version of a full release that is later than this one, or "".
	Newer(context.Context) (string, error)
}

// State is how far a release has come.
type State int

// The states.
const (
	Absent State = iota
	Draft
	// Unlisted is GitLab's: the files that are there are public, but no release links to all of them.
	Unlisted
	Public
)

// Release says what a page should become.
type Release struct {
	host.Release
	Title, Notes string
	IsPrerelease bool
	// IsNeverLatest is for a release that is not the project's own.
	IsNeverLatest bool
	FileNames     []string
}

// Asset is a file of a release.
type Asset struct {
	ID     int64
	Name   string
	Size   int64
	SHA256 string // empty if the host does not say
	// IsBroken is set for what a failed upload has left. Nobody can download it.
	IsBroken bool

	download web.Request
}

// Page returns a release's page, which need not exist yet.
func (f Forge) Page(r Release, log *job.Log) Page {
	if f.Host == host.GitLab {
		return &gitLabPage{Forge: f, wanted: r, log: log}
	}

	return &gitHubPage{Forge: f, wanted: r, log: log}
}

// Hash returns an asset's SHA-256. It downloads the asset if the host has not said it.
func (f Forge) Hash(ctx context.Context, a Asset) (string, error) {
	if a.SHA256 != "" {
		return a.SHA256, nil
	}

	a.download.Size = a.Size

	return f.client.Hash(ctx, a.download)
}

// Text downloads a small asset.
func (f Forge) Text(ctx context.Context, a Asset) ([]byte, error) {
	return f.client.Text(ctx, a.download)
}

// newestAfter returns the highest full version among the tags that is later than this release, or "".
func (r Release) newestAfter(tags []string) (newest string) {
	for _, tag := range tags {
		version := r.VersionOf(tag)
		if version != "" && !versions.IsPrerelease(version) && versions.Compare(version, cmp.Or(newest, r.Version)) > 0 {
			newest = version
		}
	}

	return newest
}

func (f Forge) missingTag(tag string) error {
	return finding.NoTag.New("the tag %s is not in %s, and relgen never creates it", tag, f.URL()).
		WithHint("push it first, with: git push origin %s", text.Shell(tag))
}
