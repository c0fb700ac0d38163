package forge

import (
	"context"
	"errors"
	"fmt"
	"maps"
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
	unlinked []string // the names of the files that the release has no link to
}

type gitLabRelease struct {
	Tag        string       `json:"tag_name"`
	Title      string       `json:"name"`
	Notes      string       `json:"description"`
	ReleasedAt time.Time    `json:"released_at,omitzero"`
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
	err := p.client.Get(ctx, web.Request{URL: tags + "/" + url.PathEscape(p.wanted.Tag)})
	if !finding.Is(err, finding.Refused) {
		return err
	}

	// GitLab answers 404 for a missing tag, and also to a job's token that may not read tags.
	canListTags := p.client.Get(ctx, web.Request{URL: tags + "?per_page=1"}) == nil
	mayReadTags := !isJob || canListTags || strings.Contains(web.Words(err), "Tag Not Found")
	switch {
	case web.Status(err) == http.StatusNotFound && mayReadTags:
		return p.missingTag(p.wanted.Tag)
	case isJob:
		const doubt = "the job's token cannot read tags; GitLab refuses the release if %s is missing"
		p.log.Report(finding.GuessedTag.New(doubt, p.wanted.Tag))

		return nil
	}

	return err
}

func (p *gitLabPage) address() string { return p.API() + "/releases/" + url.PathEscape(p.wanted.Tag) }

func (p *gitLabPage) Find(ctx context.Context) (state State, err error) {
	p.unlinked = p.wanted.FileNames
	p.exists, err = p.client.Find(ctx, p.address(), &struct{}{})
	if !p.exists {
		return Unlisted, err
	}

	links, err := web.List[gitLabLink](ctx, p.client, p.address()+"/assets/links", wholePages)
	addresses := map[string]string{}
	for _, link := range links {
		addresses[link.Name] = link.URL
	}

	errs := []error{err}
	p.unlinked = nil
	for _, name := range p.wanted.FileNames {
		address, isLinked := addresses[name]
		if !isLinked {
			p.unlinked = append(p.unlinked, name)
		} else if !p.leadsToPackage(address, name) {
			errs = append(errs, job.Conflict("a link named "+name, p.ReleasePage(p.wanted.Tag)))
		}
	}

	if len(p.unlinked) > 0 {
		return Unlisted, errors.Join(errs...)
	}

	return Public, errors.Join(errs...)
}

// leadsToPackage reports whether a link is to a file of this release's package. It may name the project
// by its number.
func (p *gitLabPage) leadsToPackage(address, name string) bool {
	plain, _ := url.PathUnescape(address) // a broken address leads nowhere

	return strings.HasSuffix(plain, path.Join("/packages/generic", p.wanted.Name, p.wanted.Version, name))
}

// Create has nothing to do, since the first upload makes the package.
func (p *gitLabPage) Create(context.Context) error { return nil }

func (p *gitLabPage) fileAddress(name string) string {
	return p.Downloads(p.wanted.Release) + "/" + host.EscapePath(name)
}

func (p *gitLabPage) Assets(ctx context.Context) ([]Asset, error) {
	query := url.Values{"package_type": {"generic"}, "package_name": {p.wanted.Name}, "package_version": {p.wanted.Version}}
	packages, err := web.List[gitLabPackage](ctx, p.client, p.API()+"/packages", wholePages+"&"+query.Encode())

	// The search also finds similar names.
	i := slices.IndexFunc(packages, func(found gitLabPackage) bool {
		return found.Name == p.wanted.Name && found.Version == p.wanted.Version
	})
	if i < 0 {
		return nil, err
	}

	address := fmt.Sprintf("%s/packages/%d/package_files", p.API(), packages[i].ID)
	files, err := web.List[gitLabFile](ctx, p.client, address, wholePages)

	// Of several files with one name, the newest is served.
	served := map[string]Asset{}
	for _, f := range files {
		if f.ID >= served[f.Name].ID {
			download := web.Request{URL: p.fileAddress(f.Name)}
			served[f.Name] = Asset{ID: f.ID, Name: f.Name, Size: f.Size, SHA256: f.SHA256, download: download}
		}
	}

	return slices.Collect(maps.Values(served)), err
}

func (p *gitLabPage) Upload(ctx context.Context, f job.File) error {
	return p.client.Send(ctx, web.Request{Method: http.MethodPut, URL: p.fileAddress(f.Name), Body: web.File(f.Open, f.Size)})
}

// Delete refuses, since every file of a package is public.
func (p *gitLabPage) Delete(_ context.Context, a Asset) error {
	return job.Conflict(a.Name, p.fileAddress(a.Name))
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

func (p *gitLabPage) Finish(ctx context.Context) error {
	if !p.exists {
		return p.createRelease(ctx)
	}

	for _, name := range p.unlinked {
		if err := p.client.Call(ctx, http.MethodPost, p.address()+"/assets/links", p.link(name), nil); err != nil {
			return asDuplicate(err)
		}
	}

	return nil
}

func (p *gitLabPage) createRelease(ctx context.Context) error {
	others, err := p.all(ctx)
	if err != nil {
		return err
	}

	release := gitLabRelease{Tag: p.wanted.Tag, Title: p.wanted.Title, Notes: p.wanted.Notes}
	for _, name := range p.unlinked {
		release.Assets.Links = append(release.Assets.Links, p.link(name))
	}

	if p.wanted.IsPrerelease || p.newerAmong(others) != "" {
		release.ReleasedAt = p.dateBeforeLatest(others)
	}

	return asDuplicate(p.client.Call(ctx, http.MethodPost, p.API()+"/releases", release, nil))
}

// dateBeforeLatest returns a date that keeps this release from becoming the latest, since GitLab goes by date
// alone. If there is no full release to protect, it returns the zero time. A note says which it was.
func (p *gitLabPage) dateBeforeLatest(others []gitLabRelease) time.Time {
	isFull := func(r gitLabRelease) bool { return !versions.IsPrerelease(p.wanted.VersionOf(r.Tag)) }
	if !slices.ContainsFunc(others, isFull) {
		const note = "GitLab marks no release as a pre-release, so this one is the latest for now"
		p.log.Report(finding.LatestMoves.New(note))

		return time.Time{}
	}

	const note = "GitLab marks no release as a pre-release or as not the latest, so this one is dated just before %s"
	latest := slices.MaxFunc(others, func(a, b gitLabRelease) int { return a.ReleasedAt.Compare(b.ReleasedAt) })
	p.log.Report(finding.LatestMoves.New(note, latest.Tag))

	return latest.ReleasedAt.Add(-time.Second)
}

func (p *gitLabPage) all(ctx context.Context) ([]gitLabRelease, error) {
	return web.List[gitLabRelease](ctx, p.client, p.API()+"/releases", wholePages)
}

func (p *gitLabPage) Newer(ctx context.Context) (string, error) {
	all, err := p.all(ctx)

	return p.newerAmong(all), err
}

func (p *gitLabPage) newerAmong(releases []gitLabRelease) string {
	var tags []string
	for _, r := range releases {
		tags = append(tags, r.Tag)
	}

	return p.wanted.newestAfter(tags)
}
