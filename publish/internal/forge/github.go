package forge

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// gitHubPage is a release on GitHub or Gitea. githublook.go reads it, and this file writes it.
type gitHubPage struct {
	Forge
	wanted Release
	log    *job.Log

	found gitHubRelease // its ID is 0 until it is found or made
	made  int64         // the ID of the draft that this run has made, or 0
	// recent is the first page of the repository's releases at the last look, and older the rest, once it is read.
	recent, older []gitHubRelease
	olderQuery    string // leads to the rest, and is empty if there is none
	hasReadOlder  bool
}

type gitHubRelease struct {
	ID           int64     `json:"id"`
	Tag          string    `json:"tag_name"`
	Title        string    `json:"name"`
	Notes        string    `json:"body"`
	IsDraft      bool      `json:"draft"`
	IsPrerelease bool      `json:"prerelease"`
	IsImmutable  bool      `json:"immutable"`
	PublishedAt  time.Time `json:"published_at"`
	UploadURL    string    `json:"upload_url"`
}

// gitHubChange makes or changes a release. What it leaves out stays as it is, but a draft loses a tag that is not
// repeated.
type gitHubChange struct {
	Tag          string `json:"tag_name"`
	Title        string `json:"name,omitempty"`
	Notes        string `json:"body,omitempty"`
	IsDraft      *bool  `json:"draft,omitempty"`
	IsPrerelease *bool  `json:"prerelease,omitempty"`
	MakeLatest   string `json:"make_latest,omitempty"`
}

func (p *gitHubPage) address(id int64) string { return fmt.Sprintf("%s/releases/%d", p.API(), id) }

// assetAddress is where an asset is deleted, and on GitHub also where it is downloaded.
func (p *gitHubPage) assetAddress(release, asset int64) string {
	if p.Host == host.Gitea {
		return fmt.Sprintf("%s/assets/%d", p.address(release), asset)
	}

	return fmt.Sprintf("%s/releases/assets/%d", p.API(), asset)
}

func (p *gitHubPage) Create(ctx context.Context) error {
	draft := gitHubChange{
		Tag:          p.wanted.Tag,
		Title:        p.wanted.Title,
		Notes:        p.wanted.Notes,
		IsDraft:      new(true),
		IsPrerelease: new(p.wanted.IsPrerelease),
	}

	var made gitHubRelease
	err := p.client.Call(ctx, http.MethodPost, p.API()+"/releases", draft, &made)
	if err == nil {
		p.found = made
		p.made = made.ID
	}

	// Gitea shows the tag of a repository's first push some seconds before it takes a release.
	if !p.wanted.MakesTag && strings.Contains(web.Words(err), "repo is empty") {
		return retry.Later(err)
	}

	return asDuplicate(err)
}

func (p *gitHubPage) DropSpare(ctx context.Context, isOwn func(Asset) bool) error {
	var spare gitHubRelease
	isThere, err := p.client.Find(ctx, p.address(p.made), &spare)
	if !isThere {
		return p.forgetSpare(err)
	}

	assets, err := p.assetsOf(ctx, p.made)
	if err != nil {
		return err
	}
	if isShared := slices.ContainsFunc(assets, func(a Asset) bool { return !isOwn(a) }); isShared || !spare.IsDraft {
		p.log.Report(finding.ForeignFile.New("%s has a second release, which stays since others have added to it", p.wanted.Tag).
			WithHint("look at it on %s/releases", p.URL()))

		return p.forgetSpare(nil)
	}

	return p.client.Send(ctx, web.Request{Method: http.MethodDelete, URL: p.address(p.made)})
}

func (p *gitHubPage) forgetSpare(err error) error {
	if err == nil {
		p.made = 0
	}

	return err
}

func (p *gitHubPage) Upload(ctx context.Context, f job.File) (int64, error) {
	folder, _, _ := strings.Cut(p.found.UploadURL, "{")
	if p.Host == host.Gitea {
		folder = p.address(p.found.ID) + "/assets"
	}

	var stored gitHubAsset
	err := p.client.Send(ctx, web.Request{
		Method: http.MethodPost,
		URL:    folder + "?name=" + url.QueryEscape(f.Name),
		Body:   web.File(f.Open, f.Size),
		Read:   web.Into(&stored),
	})
	if stored.Name != "" && stored.Name != f.Name {
		return stored.ID, finding.BadFileName.New("%s has stored %s as %s, so links to it would fail", p.Host.Name, f.Name, stored.Name).
			WithHint("give the file a plainer name, and remove that asset")
	}

	return stored.ID, asDuplicate(err)
}

func (p *gitHubPage) Delete(ctx context.Context, a Asset) error {
	return p.client.Send(ctx, web.Request{Method: http.MethodDelete, URL: p.assetAddress(p.found.ID, a.ID)})
}

func (p *gitHubPage) change(ctx context.Context, id int64, change gitHubChange) error {
	return p.client.Call(ctx, http.MethodPatch, p.address(id), change, &gitHubRelease{})
}

func (p *gitHubPage) SetNotes(ctx context.Context, notes string) error {
	return p.change(ctx, p.found.ID, gitHubChange{Tag: p.wanted.Tag, Notes: notes})
}

func (p *gitHubPage) Mark(ctx context.Context, notes string, isPrerelease bool) error {
	return p.change(ctx, p.found.ID, gitHubChange{Tag: p.wanted.Tag, Notes: nonEmpty(notes), IsPrerelease: &isPrerelease})
}

// nonEmpty returns a space for an empty text, which a host would take for no change.
func nonEmpty(notes string) string { return cmp.Or(notes, " ") }

// Finish leaves a title that the draft has, since someone may have written it.
func (p *gitHubPage) Finish(ctx context.Context, isLatest bool) error {
	return p.change(ctx, p.found.ID, gitHubChange{
		Tag:          p.wanted.Tag,
		Title:        cmp.Or(p.found.Title, p.wanted.Title),
		IsDraft:      new(false),
		IsPrerelease: new(p.wanted.IsPrerelease),
		MakeLatest:   strconv.FormatBool(isLatest),
	})
}

func (p *gitHubPage) MakeLatest(ctx context.Context, tag string) error {
	var target gitHubRelease
	if err := p.client.Get(ctx, web.Request{URL: p.tagAddress(tag), Read: web.Into(&target)}); err != nil {
		return err
	}

	return p.change(ctx, target.ID, gitHubChange{Tag: tag, MakeLatest: "true"})
}
