package forge

import (
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

type gitHubAsset struct {
	ID     int64  `json:"id"`
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	State  string `json:"state"`
	Digest string `json:"digest"`
	// Link and UUID are Gitea's ways to an asset. Only the second tells two of one name apart.
	Link string `json:"browser_download_url"`
	UUID string `json:"uuid"`
}

func (p *gitHubPage) tagAddress(tag string) string {
	return p.API() + "/releases/tags/" + url.PathEscape(tag)
}

func (p *gitHubPage) CheckTag(ctx context.Context) error {
	isThere, err := p.client.Find(ctx, p.gitTagAddress(p.wanted.Tag), &struct{}{})
	if isThere || err != nil {
		return err
	}

	return p.missingTag(p.wanted.Tag)
}

// Look asks its questions side by side, since a run looks after each of its steps.
func (p *gitHubPage) Look(ctx context.Context) (View, error) {
	known := p.found

	var byTag gitHubRelease
	var assets []Asset
	var unlisted error
	err := job.Together(
		func() (err error) {
			_, err = p.client.Find(ctx, p.tagAddress(p.wanted.Tag), &byTag)

			return err
		},
		func() error { return p.readRecent(ctx) },
		func() error {
			assets, unlisted = p.assetsOf(ctx, known.ID) // the release may be gone, or no longer the one that counts

			return nil
		},
	)
	if err == nil {
		p.found, err = p.choose(ctx, byTag)
	}
	if err != nil {
		return View{}, err
	}

	// The assets may have been listed before the release changed, and what is public must be listed after that.
	if p.found.ID != known.ID || p.found.IsDraft != known.IsDraft {
		assets, unlisted = p.assetsOf(ctx, p.found.ID)
	}

	return p.view(assets), unlisted
}

func (p *gitHubPage) IsStillDraft(ctx context.Context) (bool, error) {
	var now gitHubRelease
	_, err := p.client.Find(ctx, p.address(p.found.ID), &now)

	return now.IsDraft, err
}

func (p *gitHubPage) view(assets []Asset) View {
	v := View{ID: p.found.ID, Assets: assets, HasSpare: p.made != 0 && p.made != p.found.ID}
	if i := slices.IndexFunc(p.recent, func(r gitHubRelease) bool { return !r.IsDraft }); i >= 0 {
		v.MakesImmutable = p.recent[i].IsImmutable
	}
	if p.found.ID == 0 {
		return v
	}

	v.State = Public
	if p.found.IsDraft {
		v.State = Draft
	}
	v.Notes = new(p.found.Notes)
	v.IsPrerelease = new(p.found.IsPrerelease)
	v.IsImmutable = p.found.IsImmutable

	return v
}

// choose returns the release that counts for the tag: the public one, or else the oldest draft. All runs choose
// alike, so they meet in one draft. Only the list shows GitHub's drafts, and a new one may appear there late.
func (p *gitHubPage) choose(ctx context.Context, byTag gitHubRelease) (gitHubRelease, error) {
	if isPublic := byTag.ID != 0 && !byTag.IsDraft; isPublic {
		return byTag, nil
	}

	candidates := append([]gitHubRelease{byTag}, p.recent...)
	isKnown := func(r gitHubRelease) bool { return r.ID == p.found.ID }

	var err error
	if p.found.ID == 0 && !p.hasReadOlder {
		err = p.readOlder(ctx)
		candidates = append(candidates, p.older...)
	} else if p.found.ID != 0 && !slices.ContainsFunc(candidates, isKnown) {
		var known gitHubRelease
		_, err = p.client.Find(ctx, p.address(p.found.ID), &known)
		candidates = append(candidates, known)
	}

	var chosen gitHubRelease
	for _, r := range candidates {
		comesFirst := chosen.ID == 0 || (chosen.IsDraft && (!r.IsDraft || r.ID < chosen.ID))
		if r.ID != 0 && r.Tag == p.wanted.Tag && comesFirst {
			chosen = r
		}
	}

	return chosen, err
}

func (p *gitHubPage) readRecent(ctx context.Context) (err error) {
	p.recent, p.olderQuery, err = web.ListPage[gitHubRelease](ctx, p.client, p.API()+"/releases", wholePages)

	return err
}

// readOlder reads the rest of the list, but only once in a run. What others publish meanwhile is on its first page.
func (p *gitHubPage) readOlder(ctx context.Context) (err error) {
	if p.hasReadOlder || p.olderQuery == "" {
		return nil
	}

	p.older, err = web.List[gitHubRelease](ctx, p.client, p.API()+"/releases", p.olderQuery)
	p.older = slices.Concat(p.recent, p.older) // a new release pushes the last of the first page off it
	p.hasReadOlder = err == nil

	return err
}

// assetsOf lists those of a release, which is none for the ID 0.
func (p *gitHubPage) assetsOf(ctx context.Context, release int64) (all []Asset, err error) {
	if release == 0 {
		return nil, nil
	}

	listed, err := web.List[gitHubAsset](ctx, p.client, p.address(release)+"/assets", wholePages)
	slices.SortFunc(listed, func(a, b gitHubAsset) int { return cmp.Compare(a.ID, b.ID) })

	// Of several with one name, Gitea serves the oldest.
	isTaken := map[string]bool{}
	for _, a := range listed {
		asset := Asset{
			ID:         a.ID,
			Name:       a.Name,
			Size:       a.Size,
			IsBroken:   a.State != "" && a.State != "uploaded",
			IsShadowed: isTaken[a.Name],
			download:   p.downloadOf(release, a),
		}
		if sum, isStated := strings.CutPrefix(a.Digest, "sha256:"); isStated {
			asset.SHA256 = sum
		}

		isTaken[a.Name] = true
		all = append(all, asset)
	}

	return all, err
}

func (p *gitHubPage) downloadOf(release int64, a gitHubAsset) web.Request {
	if p.Host != host.Gitea {
		return web.Request{URL: p.assetAddress(release, a.ID), Accept: "application/octet-stream"}
	}
	if a.UUID != "" {
		return web.Request{URL: p.Server + "/attachments/" + url.PathEscape(a.UUID)}
	}

	return web.Request{URL: a.Link}
}

func (p *gitHubPage) Shown(ctx context.Context) (string, error) {
	var shown gitHubRelease
	_, err := p.client.Find(ctx, p.API()+"/releases/latest", &shown)

	return shown.Tag, err
}

func (p *gitHubPage) Latest(ctx context.Context) (Latest, error) {
	shown, err := p.Shown(ctx)
	if err != nil {
		return Latest{}, err
	}

	// The list comes second, so that it has each release that could have been the latest.
	if err := p.readRecent(ctx); err != nil {
		return Latest{}, err
	}
	released, err := p.Released(ctx)

	return Latest{Tag: shown, Released: released}, err
}

// Released goes by the host's marks, since a description may have overruled what a version looks like.
func (p *gitHubPage) Released(ctx context.Context) (tags []string, err error) {
	err = p.readOlder(ctx)

	// Where a release is listed twice, the later reading counts.
	byID := map[int64]gitHubRelease{}
	for _, r := range slices.Concat(p.older, p.recent, []gitHubRelease{p.found}) {
		byID[r.ID] = r
	}

	for _, r := range slices.SortedFunc(maps.Values(byID), compareGitHubReleases) {
		if r.ID != 0 && !r.IsDraft && !r.IsPrerelease && p.wanted.VersionIn(r.Tag) != "" {
			tags = append(tags, r.Tag)
		}
	}

	return tags, err
}
