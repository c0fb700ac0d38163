package forge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// gitLabPage is a release on GitLab. It has no drafts: the files go into a generic package, and the release
// is made last, with links to them.
type gitLabPage struct {
	Forge
	wanted Release
	log    *job.Log

	exists   bool
	files    string   // the address of the package's files, once there is one
	unlinked []string // the names of the files that the release has no link to
}

type gitLabRelease struct {
	Tag        string       `json:"tag_name"`
	Title      string       `json:"name"`
	Notes      string       `json:"description"`
	ReleasedAt time.Time    `json:"released_at,omitzero"`
	CreatedAt  time.Time    `json:"created_at,omitzero"`
	Assets     gitLabAssets `json:"assets"`
}

type gitLabAssets struct {
	Links []gitLabLink `json:"links"`
}

type gitLabLink struct {
	Name string `json:"name"`
	URL  string `json:"url"`
	Path string `json:"direct_asset_path,omitempty"`
}

type gitLabPackage struct {
	ID      int64  `json:"id"`
	Name    string `json:"name"`
	Version string `json:"version"`
}

type gitLabFile struct {
	ID     int64  `json:"id"`
	Name   string `json:"file_name"`
	Size   int64  `json:"size"`
	SHA256 string `json:"file_sha256"`
}

func (p *gitLabPage) CheckTag(ctx context.Context) error {
	isJob := p.client.Token.IsJobs()
	isInProject := strings.EqualFold(os.Getenv("CI_PROJECT_PATH"), p.Project)
	if isJob && isInProject && os.Getenv("CI_COMMIT_TAG") == p.wanted.Tag {
		return nil
	}

	tags := p.API() + "/repository/tags"
	err := p.client.Get(ctx, web.Request{URL: p.gitTagAddress(p.wanted.Tag), Read: web.Into(&struct{}{})})
	if !finding.Is(err, finding.Refused) {
		return err
	}

	// GitLab answers 404 for a missing tag, and also to a job's token that may not read tags.
	canListTags := p.client.Get(ctx, web.Request{URL: tags + "?per_page=1"}) == nil
	mayReadTags := !isJob || canListTags || strings.Contains(web.Words(err), "Tag Not Found")
	switch {
	case web.Status(err) == http.StatusNotFound && mayReadTags:
		return p.missingTag(p.wanted.Tag)
	case isJob && web.Status(err) != 0:
		const doubt = "the job's token cannot read tags; GitLab refuses the release if %s is missing"
		p.log.Report(finding.GuessedTag.New(doubt, p.wanted.Tag))

		return nil
	}

	return err
}

func (p *gitLabPage) address(tag string) string { return p.API() + "/releases/" + url.PathEscape(tag) }

func (p *gitLabPage) Look(ctx context.Context) (v View, err error) {
	var links []gitLabLink
	readPage := func() (err error) {
		var release gitLabRelease
		if p.exists, err = p.client.Find(ctx, p.address(p.wanted.Tag), &release); !p.exists {
			return err
		}

		v.Notes = &release.Notes
		links, err = web.List[gitLabLink](ctx, p.client, p.address(p.wanted.Tag)+"/assets/links", wholePages)

		return err
	}
	readFiles := func() (err error) {
		v.Assets, err = p.assets(ctx)

		return err
	}
	if err := job.Together(readPage, readFiles); err != nil {
		return View{}, err
	}

	err = p.findUnlinked(links, v.Assets)
	v.State = Public
	if !p.exists || len(p.unlinked) > 0 {
		v.State = Unlisted
	}

	return v, err
}

// findUnlinked notes the files that the release must still link to. A link of such a name to elsewhere is an error.
func (p *gitLabPage) findUnlinked(links []gitLabLink, assets []Asset) error {
	addresses := map[string]string{}
	for _, link := range links {
		addresses[link.Name] = link.URL
	}

	names := slices.Clone(p.wanted.FileNames)
	for _, name := range p.wanted.OptionalNames {
		if slices.ContainsFunc(assets, func(a Asset) bool { return a.Name == name }) {
			names = append(names, name)
		}
	}

	var errs []error
	p.unlinked = nil
	for _, name := range names {
		address, isLinked := addresses[name]
		if !isLinked {
			p.unlinked = append(p.unlinked, name)
		} else if !p.leadsToPackage(address, name) {
			errs = append(errs, job.Conflict("a link named "+name, p.ReleasePage(p.wanted.Tag)))
		}
	}

	return errors.Join(errs...)
}

// leadsToPackage reports whether a link is to a file of this release's package. It may name the project
// by its number.
func (p *gitLabPage) leadsToPackage(address, name string) bool {
	plain, _ := url.PathUnescape(address) // a broken address leads nowhere

	return strings.HasSuffix(plain, path.Join("/packages/generic", p.wanted.Name, p.wanted.Version, name))
}

// Create has nothing to do, since the first upload makes the package.
func (p *gitLabPage) Create(context.Context) error { return nil }

// IsStillDraft and DropSpare have nothing to do, since there are no drafts.
func (p *gitLabPage) IsStillDraft(context.Context) (bool, error)        { return false, nil }
func (p *gitLabPage) DropSpare(context.Context, func(Asset) bool) error { return nil }

func (p *gitLabPage) fileAddress(name string) string {
	return p.Downloads(p.wanted.Release) + "/" + host.EscapePath(name)
}

func (p *gitLabPage) assets(ctx context.Context) ([]Asset, error) {
	query := url.Values{"package_type": {"generic"}, "package_name": {p.wanted.Name}, "package_version": {p.wanted.Version}}
	packages, err := web.List[gitLabPackage](ctx, p.client, p.API()+"/packages", wholePages+"&"+query.Encode())

	// The search also finds similar names.
	i := slices.IndexFunc(packages, func(found gitLabPackage) bool {
		return found.Name == p.wanted.Name && found.Version == p.wanted.Version
	})
	if i < 0 {
		return nil, err
	}

	p.files = fmt.Sprintf("%s/packages/%d/package_files", p.API(), packages[i].ID)
	files, err := web.List[gitLabFile](ctx, p.client, p.files, wholePages)
	slices.SortFunc(files, func(a, b gitLabFile) int { return cmp.Compare(a.ID, b.ID) })

	// Of several files with one name, the newest is served.
	served := map[string]int64{}
	for _, f := range files {
		served[f.Name] = f.ID
	}

	var all []Asset
	for _, f := range files {
		all = append(all, Asset{
			ID:         f.ID,
			Name:       f.Name,
			Size:       f.Size,
			SHA256:     f.SHA256,
			IsShadowed: served[f.Name] != f.ID,
			download:   web.Request{URL: p.fileAddress(f.Name)},
		})
	}

	return all, err
}

func (p *gitLabPage) Upload(ctx context.Context, f job.File) (int64, error) {
	var stored gitLabFile
	err := p.client.Send(ctx, web.Request{
		Method: http.MethodPut,
		URL:    p.fileAddress(f.Name) + "?select=package_file",
		Body:   web.File(f.Open, f.Size),
		Read:   web.Into(&stored),
	})

	return stored.ID, asDuplicate(err)
}

// Delete needs the role Maintainer.
func (p *gitLabPage) Delete(ctx context.Context, a Asset) error {
	return p.client.Send(ctx, web.Request{Method: http.MethodDelete, URL: fmt.Sprintf("%s/%d", p.files, a.ID)})
}

// gitLabChange changes a release. What it leaves out stays as it is.
type gitLabChange struct {
	Notes      string    `json:"description,omitempty"`
	ReleasedAt time.Time `json:"released_at,omitzero"`
}

func (p *gitLabPage) SetNotes(ctx context.Context, notes string) error {
	return p.client.Call(ctx, http.MethodPut, p.address(p.wanted.Tag), gitLabChange{Notes: notes}, &gitLabRelease{})
}

func (p *gitLabPage) Mark(ctx context.Context, notes string, _ bool) error {
	return p.SetNotes(ctx, nonEmpty(notes))
}

// linkPath is what GitLab takes as the path of a link.
var linkPath = regexp.MustCompile(`^/[\w.-]{1,127}$`)

func (p *gitLabPage) link(name string) gitLabLink {
	link := gitLabLink{Name: name, URL: p.fileAddress(name), Path: "/" + name}
	if !linkPath.MatchString(link.Path) {
		link.Path = ""
		p.log.Report(finding.LatestMoves.New("GitLab gives such a name no link that follows the latest release").For(name))
	}

	return link
}

func (p *gitLabPage) Finish(ctx context.Context, isLatest bool) error {
	if !p.exists {
		return p.createRelease(ctx, isLatest)
	}

	for _, name := range p.unlinked {
		links := p.address(p.wanted.Tag) + "/assets/links"
		if err := p.client.Call(ctx, http.MethodPost, links, p.link(name), &gitLabLink{}); err != nil {
			return asDuplicate(err)
		}
	}

	return nil
}

func (p *gitLabPage) createRelease(ctx context.Context, isLatest bool) error {
	release := gitLabRelease{Tag: p.wanted.Tag, Title: p.wanted.Title, Notes: p.wanted.Notes}
	for _, name := range p.unlinked {
		release.Assets.Links = append(release.Assets.Links, p.link(name))
	}

	if !isLatest {
		others, err := p.all(ctx)
		if err != nil {
			return err
		}
		release.ReleasedAt = p.dateBeforeLatest(others)
	}

	return asDuplicate(p.client.Call(ctx, http.MethodPost, p.API()+"/releases", release, &gitLabRelease{}))
}

// dateBeforeLatest returns a date that keeps this release from becoming the latest, since GitLab goes by date
// alone. If there is no full release to protect, it returns the zero time.
func (p *gitLabPage) dateBeforeLatest(others []gitLabRelease) time.Time {
	isFull := func(r gitLabRelease) bool { return !versions.IsPrerelease(p.wanted.VersionOf(r.Tag)) }
	if !slices.ContainsFunc(others, isFull) {
		return time.Time{}
	}

	const note = "GitLab marks no release as a pre-release or as not the latest, so this one is dated just before %s"
	latest := slices.MaxFunc(others, byDate)
	p.log.Report(finding.LatestMoves.New(note, latest.Tag))

	return latest.ReleasedAt.Add(-time.Second)
}

func (p *gitLabPage) all(ctx context.Context) ([]gitLabRelease, error) {
	return web.List[gitLabRelease](ctx, p.client, p.API()+"/releases", wholePages)
}

func byDate(a, b gitLabRelease) int { return a.ReleasedAt.Compare(b.ReleasedAt) }

func (p *gitLabPage) Shown(ctx context.Context) (string, error) {
	latest, err := p.Latest(ctx)

	return latest.Tag, err
}

func (p *gitLabPage) Latest(ctx context.Context) (Latest, error) {
	all, err := p.all(ctx)
	if len(all) == 0 || err != nil {
		return Latest{}, err
	}

	return Latest{Tag: slices.MaxFunc(all, byDate).Tag, Released: p.releasedAmong(all)}, nil
}

// MakeLatest dates the release a second after the latest.
func (p *gitLabPage) MakeLatest(ctx context.Context, tag string) error {
	all, err := p.all(ctx)
	if len(all) == 0 || err != nil {
		return err
	}

	change := gitLabChange{ReleasedAt: slices.MaxFunc(all, byDate).ReleasedAt.Add(time.Second)}

	return p.client.Call(ctx, http.MethodPut, p.address(tag), change, &gitLabRelease{})
}

func (p *gitLabPage) Released(ctx context.Context) ([]string, error) {
	all, err := p.all(ctx)

	return p.releasedAmong(all), err
}

// releasedAmong goes by what the versions look like, since GitLab has no mark for a pre-release.
func (p *gitLabPage) releasedAmong(all []gitLabRelease) (tags []string) {
	for _, r := range slices.SortedFunc(slices.Values(all), compareGitLabReleases) {
		version := p.wanted.VersionIn(r.Tag)
		isFull := !versions.IsPrerelease(version)
		if r.Tag == p.wanted.Tag {
			isFull = !p.wanted.IsPrerelease
		}

		if version != "" && isFull {
			tags = append(tags, r.Tag)
		}
	}

	return tags
}
