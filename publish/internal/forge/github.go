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

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// gitHubPage is a release on GitHub or Gitea.
type gitHubPage struct {
	Forge
	wanted Release
	log    *job.Log
	found  gitHubRelease // its ID is 0 until it is found or made
}

type gitHubRelease struct {
	ID           int64  `json:"id,omitempty"`
	Tag          string `json:"tag_name"`
	Title        string `json:"name"`
	Notes        string `json:"body"`
	IsDraft      bool   `json:"draft"`
	IsPrerelease bool   `json:"prerelease"`
	UploadURL    string `json:"upload_url,omitempty"`
	MakeLatest   string `json:"make_latest,omitempty"`
}

type gitHubAsset struct {
	ID     int64  `json:"id"`
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	State  string `json:"state"`
	Digest string `json:"digest"`
	Link   string `json:"browser_download_url"`
}

func (p *gitHubPage) CheckTag(ctx context.Context) error {
	folder := "/git/ref/tags/"
	if p.Host == host.Gitea {
		folder = "/tags/"
	}

	isThere, err := p.client.Find(ctx, p.API()+folder+host.EscapePath(p.wanted.Tag), &struct{}{})
	if isThere || err != nil {
		return err
	}

	return p.missingTag(p.wanted.Tag)
}

func (p *gitHubPage) Find(ctx context.Context) (State, error) {
	var byTag gitHubRelease
	isFound, err := p.client.Find(ctx, p.API()+"/releases/tags/"+url.PathEscape(p.wanted.Tag), &byTag)
	if isFound {
		p.found = byTag
	} else if err == nil {
		err = p.findDraft(ctx)
	}

	switch {
	case p.found.ID == 0:
		return Absent, err
	case p.found.IsDraft:
		return Draft, err
	}

	return Public, err
}

// findDraft looks in the list, since only that shows GitHub's drafts. Of several for the tag it takes the
// oldest. One that this run knows stays chosen, even if the list does not show it yet.
func (p *gitHubPage) findDraft(ctx context.Context) error {
	all, err := p.all(ctx)
	slices.SortFunc(all, func(a, b gitHubRelease) int { return cmp.Compare(a.ID, b.ID) })
	for _, r := range all {
		if r.Tag == p.wanted.Tag && (p.found.ID == 0 || p.found.ID == r.ID) {
			p.found = r
		}
	}

	return err
}

func (p *gitHubPage) all(ctx context.Context) ([]gitHubRelease, error) {
	return web.List[gitHubRelease](ctx, p.client, p.API()+"/releases", wholePages)
}

func (p *gitHubPage) address() string { return fmt.Sprintf("%s/releases/%d", p.API(), p.found.ID) }

// assetAddress is where an asset is deleted, and on GitHub also where it is downloaded.
func (p *gitHubPage) assetAddress(id int64) string {
	if p.Host == host.Gitea {
		return fmt.Sprintf("%s/assets/%d", p.address(), id)
	}

	return fmt.Sprintf("%s/releases/assets/%d", p.API(), id)
}

// draft returns what the release should be. A title and notes that it has already stay, since someone
// may have written them.
func (p *gitHubPage) draft() gitHubRelease {
	return gitHubRelease{
		Tag:          p.wanted.Tag,
		Title:        cmp.Or(p.found.Title, p.wanted.Title),
		Notes:        cmp.Or(p.found.Notes, p.wanted.Notes),
		IsDraft:      true,
		IsPrerelease: p.wanted.IsPrerelease,
	}
}

func (p *gitHubPage) Create(ctx context.Context) error {
	err := p.client.Call(ctx, http.MethodPost, p.API()+"/releases", p.draft(), &p.found)

	// Gitea shows the tag of a repository's first push some seconds before it takes a release.
	if !p.wanted.IsNeverLatest && strings.Contains(web.Words(err), "repo is empty") {
		return retry.Later(err)
	}

	return asDuplicate(err)
}

func (p *gitHubPage) Assets(ctx context.Context) ([]Asset, error) {
	listed, err := web.List[gitHubAsset](ctx, p.client, p.address()+"/assets", wholePages)

	var all []Asset
	for _, a := range listed {
		asset := Asset{ID: a.ID, Name: a.Name, Size: a.Size, IsBroken: a.State != "" && a.State != "uploaded"}
		if sum, ok := strings.CutPrefix(a.Digest, "sha256:"); ok {
			asset.SHA256 = sum
		}

		asset.download = web.Request{URL: p.assetAddress(a.ID), Accept: "application/octet-stream"}
		if p.Host == host.Gitea {
			asset.download = web.Request{URL: a.Link}
		}
		all = append(all, asset)
	}

	return all, err
}

func (p *gitHubPage) Upload(ctx context.Context, f job.File) error {
	folder, _, _ := strings.Cut(p.found.UploadURL, "{")
	if p.Host == host.Gitea {
		folder = p.address() + "/assets"
	}

	var stored gitHubAsset
	err := p.client.Send(ctx, web.Request{
		Method: http.MethodPost,
		URL:    folder + "?name=" + url.QueryEscape(f.Name),
		Body:   web.File(f.Open, f.Size),
		Read:   web.Into(&stored),
	})
	if err == nil && stored.Name != f.Name {
		return finding.BadFileName.New("%s has stored %s as %s, so links to it would fail", p.Host.Name, f.Name, stored.Name).
			WithHint("give the file a plainer name, and remove that asset")
	}

	return asDuplicate(err)
}

func (p *gitHubPage) Delete(ctx context.Context, a Asset) error {
	return p.client.Send(ctx, web.Request{Method: http.MethodDelete, URL: p.assetAddress(a.ID)})
}

func (p *gitHubPage) Finish(ctx context.Context) error {
	newer, err := p.Newer(ctx)
	if err != nil {
		return err
	}

	isAside := p.wanted.IsPrerelease || p.wanted.IsNeverLatest
	change := p.draft()
	change.IsDraft = false
	change.MakeLatest = strconv.FormatBool(newer == "" && !isAside)

	if newer != "" && !isAside && p.Host == host.Gitea {
		p.log.Report(finding.LatestMoves.
			New(`Gitea shows the last full release as the latest, so this one takes that place from %s`, newer).
			WithHint("links to the latest release serve %s until the next one", p.wanted.Version))
	}

	return p.client.Call(ctx, http.MethodPatch, p.address(), change, nil)
}

func (p *gitHubPage) Newer(ctx context.Context) (string, error) {
	all, err := p.all(ctx)

	var tags []string
	for _, r := range all {
		if !r.IsDraft && !r.IsPrerelease {
			tags = append(tags, r.Tag)
		}
	}

	return p.wanted.newestAfter(tags), err
}
