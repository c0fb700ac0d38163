package forge

import (
	"cmp"
	"context"
	"net/http"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// Page is one release on a host. Its methods that write make one attempt, and prove nothing: only the next
// Look shows what they have done.
type Page interface {
	// Look reads the release anew. It must come before the methods below, and never beside one.
	Look(context.Context) (View, error)
	// CheckTag returns an error unless the release's tag exists on the host. A repository that the token
	// cannot see would look the same, so it must come after Look has had its answers.
	CheckTag(context.Context) error
	// IsStillDraft asks that one thing, of the release that Look has found.
	IsStillDraft(context.Context) (bool, error)
	// Released returns the tags of the product's full releases, in the order of their publication. It may answer
	// from the last Look.
	Released(context.Context) ([]string, error)
	// Shown reads the tag of the release that the host shows as the latest, which is "" if there is none.
	Shown(context.Context) (string, error)
	// Latest is Shown and then Released, read anew.
	Latest(context.Context) (Latest, error)

	// Create makes a draft.
	Create(context.Context) error
	// Upload returns the new asset's ID, or 0 if the host does not say.
	Upload(context.Context, job.File) (int64, error)
	Delete(context.Context, Asset) error
	SetNotes(context.Context, string) error
	// Mark sets the text of a public release and, where the host has that mark, whether it is a pre-release.
	Mark(ctx context.Context, notes string, isPrerelease bool) error
	// Finish makes the release public. Where the host allows that, isLatest says whether it takes that mark.
	Finish(ctx context.Context, isLatest bool) error
	// MakeLatest is for a host where [Forge.CanMakeLatest].
	MakeLatest(ctx context.Context, tag string) error
	// DropSpare removes the view's spare draft, if it holds only assets that isOwn accepts.
	DropSpare(ctx context.Context, isOwn func(Asset) bool) error
}

// View is a release as it was at one look.
type View struct {
	ID     int64 // 0 on a host where a tag has only one release
	State  State
	Assets []Asset // the oldest first
	// Notes is nil if there is no page yet that could have a text.
	Notes *string
	// IsPrerelease is nil on a host that has no such mark.
	IsPrerelease *bool
	IsImmutable  bool
	// HasSpare is set if this run has made a draft, and another release of the tag has come first.
	HasSpare bool
	// MakesImmutable is set if the release that the repository has published last is immutable.
	MakesImmutable bool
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
	// MakesTag is for a release whose tag need not exist, since it is not the project's own.
	MakesTag  bool
	FileNames []string
	// OptionalNames are those of further files, without which the release is complete.
	OptionalNames []string
}

// Asset is a file of a release.
type Asset struct {
	ID     int64
	Name   string
	Size   int64
	SHA256 string // empty if the host does not say
	// IsBroken is set for what a failed upload has left. Nobody can download it.
	IsBroken bool
	// IsShadowed is set where the link of its name serves another asset. Gitea and GitLab take a name twice.
	IsShadowed bool

	download web.Request
}

// Latest is what the repository's releases say of the newest version.
type Latest struct {
	// Tag is that of the release which the host shows as the latest, or "".
	Tag string
	// Released is as from [Page.Released], but was read after Tag.
	Released []string
}

// Page returns a release's page, which need not exist yet.
func (f Forge) Page(r Release, log *job.Log) Page {
	if f.Host == host.GitLab {
		return &gitLabPage{Forge: f, wanted: r, log: log}
	}

	return &gitHubPage{Forge: f, wanted: r, log: log}
}

// CanMakeLatest reports whether the host can be told which release is the latest.
func (f Forge) CanMakeLatest() bool { return f.Host != host.Gitea }

// ServesNewestCopy reports whether a second upload of a name takes the place of the first.
func (f Forge) ServesNewestCopy() bool { return f.Host == host.GitLab }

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
	a.download.Size = a.Size

	data, err := f.client.Text(ctx, a.download)
	if err == nil && int64(len(data)) != a.Size {
		return nil, finding.Refused.New("the download of %s: %w", a.Name, web.ErrOtherAnswer).
			WithHint("check whether a proxy wants a login")
	}

	return data, err
}

// Save downloads an asset of any size to a new file.
func (f Forge) Save(ctx context.Context, a Asset, path string) error {
	a.download.Size = a.Size

	return f.client.Save(ctx, a.download, path)
}

// IsPrivate reports whether users need a login for the repository's downloads.
func (f Forge) IsPrivate(ctx context.Context) (bool, error) {
	var repository struct {
		IsPrivate  bool   `json:"private"`
		Visibility string `json:"visibility"`
		// PackageAccess is "public" where GitLab lets anyone pull from a project that is not.
		PackageAccess string `json:"package_registry_access_level"`
	}

	// GitLab does not show a project to a job's token, so only GitHub's error counts.
	_, err := f.client.Find(ctx, f.API(), &repository)
	if isOpened := repository.PackageAccess == "public" && repository.Visibility != "public"; isOpened {
		return false, nil
	}
	if repository.IsPrivate || cmp.Or(repository.Visibility, "public") != "public" {
		return true, nil
	}
	if f.Host == host.GitHub {
		return false, err
	}

	// A server may demand a login for all that it holds, and GitLab's packages have a visibility of their own.
	list := f.API() + "/releases?limit=1"
	if f.Host == host.GitLab {
		list = f.API() + "/packages?per_page=1"
	}

	err = web.Client{}.Get(ctx, web.Request{URL: list})
	if status := web.Status(err); status >= http.StatusMultipleChoices && finding.Is(err, finding.Refused) {
		return true, nil
	}

	return false, err
}

// VersionIn returns the version that a tag of the same product stands for, or "".
func (r Release) VersionIn(tag string) string {
	if tag == r.Tag {
		return r.Version
	}

	return r.VersionOf(tag)
}

func (f Forge) missingTag(tag string) error {
	return finding.NoTag.New("the tag %s is not in %s, and relgen never creates it", tag, f.URL()).
		WithHint("push it first, with: git push origin %s", text.Shell(tag))
}
