package forgetest

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

type gitHubRelease struct {
	ID           int64         `json:"id"`
	Tag          *string       `json:"tag_name"`
	Title        *string       `json:"name"`
	Notes        *string       `json:"body"`
	IsDraft      *bool         `json:"draft"`
	IsPrerelease *bool         `json:"prerelease"`
	IsImmutable  bool          `json:"immutable"`
	MakeLatest   string        `json:"make_latest,omitempty"`
	PublishedAt  time.Time     `json:"published_at"`
	URL          string        `json:"url"`
	UploadURL    string        `json:"upload_url"`
	Assets       []gitHubAsset `json:"assets"`
}

type gitHubAsset struct {
	ID     int64   `json:"id"`
	Name   string  `json:"name"`
	Size   int64   `json:"size"`
	State  string  `json:"state"`
	Digest *string `json:"digest"`
	URL    string  `json:"url"`
}

type gitHubPull struct {
	Title string `json:"title"`
	Head  string `json:"head,omitempty"`
	Fork  string `json:"head_repo,omitempty"`
	Base  string `json:"base,omitempty"`
	State string `json:"state"`
	URL   string `json:"html_url"`
}

func (s *Server) routeGitHub(routes *http.ServeMux) {
	for pattern, handler := range map[string]func(call) (int, any){
		"GET /git/ref/tags/{tag...}":      s.findTag,
		"GET /git/tags/{tag}":             findTagObject,
		"GET ":                            showProject,
		"GET /releases/latest":            s.showLatest,
		"GET /releases":                   s.listReleases,
		"POST /releases":                  s.createRelease,
		"GET /releases/{id}":              s.withRelease(s.getRelease),
		"PATCH /releases/{id}":            s.withRelease(s.changeRelease),
		"GET /releases/{id}/{rest...}":    s.findOrList,
		"GET /releases/assets/{asset}":    s.withAsset(s.downloadAsset),
		"DELETE /releases/assets/{asset}": s.withAsset(deleteAsset),
		"DELETE /releases/{id}":           s.withRelease(deleteRelease),
		"GET /pulls":                      s.listPulls,
		"POST /pulls":                     s.openPull,
		"GET /contents/{folder...}":       s.listFolder,
	} {
		method, path, _ := strings.Cut(pattern, " ")
		s.handle(routes, method+" /api/v3/repos/{owner}/{name}"+path, handler)
	}

	s.handle(routes, "POST /api/uploads/repos/{owner}/{name}/releases/{id}/assets", s.withRelease(s.uploadAsset))

	routes.HandleFunc("GET /api/v3/rate_limit", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"resources": {"core": {"remaining": 5000}}}`)
	})

	// gh asks here whether a tag was pushed, and whether it has a draft.
	routes.HandleFunc("POST /api/v3/graphql", func(w http.ResponseWriter, r *http.Request) {
		if query, _ := io.ReadAll(r.Body); bytes.Contains(query, []byte("release(")) {
			fmt.Fprint(w, `{"data": {"repository": {"release": null}}}`)
		} else {
			fmt.Fprint(w, `{"data": {"repository": {"ref": {"id": "1"}}}}`)
		}
	})
}

func showProject(c call) (int, any) {
	type project struct {
		IsPrivate bool `json:"private"`
	}

	return http.StatusOK, project{IsPrivate: c.project.IsPrivate}
}

func (s *Server) showLatest(c call) (int, any) {
	if r := c.project.public(c.project.Latest); r != nil {
		return s.getRelease(c, r)
	}

	return notFound()
}

func (s *Server) findTag(c call) (int, any) {
	wasPushed := exists(filepath.Join(s.GitFolder(c.project.Name), "refs/tags", c.PathValue("tag")))
	if !wasPushed && !slices.Contains(c.project.Tags, c.PathValue("tag")) {
		return notFound()
	}

	commit := c.project.Commits[c.PathValue("tag")]
	if commit == "" {
		return http.StatusOK, struct{}{}
	}
	if strings.Contains(c.URL.Path, "/git/ref/") {
		return http.StatusOK, gitObject("tag", c.PathValue("tag"))
	}

	return http.StatusOK, map[string]map[string]string{"commit": {"id": commit}}
}

// findTagObject takes a tag's name for the hash of its object.
func findTagObject(c call) (int, any) {
	return http.StatusOK, gitObject("commit", c.project.Commits[c.PathValue("tag")])
}

func gitObject(kind, hash string) map[string]map[string]string {
	return map[string]map[string]string{"object": {"type": kind, "sha": hash}}
}

// api is the address of the project's API, under the name by which the client knows the server.
func (c call) api() string {
	if c.Host == "api.github.localhost" {
		return "http://api.github.localhost/repos/" + c.project.Name
	}

	return "http://" + c.Host + "/api/v3/repos/" + c.project.Name
}

func (s *Server) showRelease(c call, r *Release) gitHubRelease {
	own := fmt.Sprintf("%s/releases/%d", c.api(), r.ID)
	uploads := "http://" + strings.Replace(c.Host, "api.", "uploads.", 1)

	return gitHubRelease{
		ID:           r.ID,
		Tag:          &r.Tag,
		Title:        &r.Title,
		Notes:        &r.Notes,
		IsDraft:      &r.IsDraft,
		IsPrerelease: &r.IsPrerelease,
		IsImmutable:  r.IsImmutable,
		URL:          own,
		UploadURL:    fmt.Sprintf("%s/api/uploads/repos/%s/releases/%d/assets{?name,label}", uploads, c.project.Name, r.ID),
		Assets:       s.showAssets(c, r.Assets...),
	}
}

func (s *Server) showAssets(c call, assets ...*Asset) (all []gitHubAsset) {
	for _, a := range assets {
		shown := gitHubAsset{ID: a.ID, Name: a.Name, Size: a.Size, State: "uploaded"}
		shown.URL = fmt.Sprintf("%s/releases/assets/%d", c.api(), a.ID)
		if a.IsStarter {
			shown.State = "starter"
		} else if !s.HasNoDigests {
			shown.Digest = new("sha256:" + a.SHA256)
		}
		all = append(all, shown)
	}

	return all
}

// listReleases is the only call that shows drafts, and only to writers.
func (s *Server) listReleases(c call) (int, any) {
	var all []gitHubRelease
	for _, r := range slices.Backward(c.project.Releases) {
		if !r.IsDraft || c.mayWrite() {
			all = append(all, s.showRelease(c, r))
		}
	}

	return page(s, c, all)
}

func (p *Project) public(tag string) *Release {
	return first(p.Releases, func(r *Release) bool { return r.Tag == tag && !r.IsDraft })
}

// findOrList serves both /releases/tags/TAG and /releases/ID/assets, which a pattern cannot tell apart.
func (s *Server) findOrList(c call) (int, any) {
	if c.PathValue("id") != "tags" {
		return s.withRelease(s.listAssets)(c)
	}
	if r := c.project.public(c.PathValue("rest")); r != nil {
		return s.getRelease(c, r)
	}

	return notFound()
}

func (s *Server) getRelease(c call, r *Release) (int, any) { return http.StatusOK, s.showRelease(c, r) }

// createRelease takes any number of drafts for a tag, also beside its public release.
func (s *Server) createRelease(c call) (int, any) {
	var wanted gitHubRelease
	c.decode(&wanted)
	isDraft := wanted.IsDraft != nil && *wanted.IsDraft
	if wanted.Tag == nil || (!isDraft && c.project.public(*wanted.Tag) != nil) {
		return fail(http.StatusUnprocessableEntity, "already_exists")
	}

	r := &Release{ID: s.newID(), IsDraft: true}
	wanted.IsDraft = cmp.Or(wanted.IsDraft, new(false))
	c.project.Releases = append(c.project.Releases, r)
	c.project.apply(r, wanted)

	return http.StatusCreated, s.showRelease(c, r)
}

func (s *Server) changeRelease(c call, r *Release) (int, any) {
	var wanted gitHubRelease
	c.decode(&wanted)

	goesPublic := r.IsDraft && wanted.IsDraft != nil && !*wanted.IsDraft
	if goesPublic && c.project.public(r.Tag) != nil {
		return fail(http.StatusUnprocessableEntity, "already_exists")
	}

	// A draft that stays one loses its tag, unless that is repeated.
	if wanted.Tag == nil && r.IsDraft && (wanted.IsDraft == nil || *wanted.IsDraft) {
		r.Tag = "untagged"
	}
	c.project.apply(r, wanted)

	return s.getRelease(c, r)
}

// apply changes a release. One that becomes public makes its tag, and by default is the latest.
func (p *Project) apply(r *Release, wanted gitHubRelease) {
	wasDraft := r.IsDraft
	r.Tag = *cmp.Or(wanted.Tag, &r.Tag)
	r.Title = *cmp.Or(wanted.Title, &r.Title)
	r.Notes = *cmp.Or(wanted.Notes, &r.Notes)
	r.IsDraft = *cmp.Or(wanted.IsDraft, &r.IsDraft)
	r.IsPrerelease = *cmp.Or(wanted.IsPrerelease, &r.IsPrerelease)
	if !r.IsDraft && wanted.MakeLatest == "true" {
		p.Latest = r.Tag
	}
	if r.IsPrerelease && p.Latest == r.Tag {
		p.Latest = ""
	}
	if !wasDraft || r.IsDraft {
		return
	}

	r.IsImmutable = p.MakesImmutable
	if !slices.Contains(p.Tags, r.Tag) {
		p.Tags = append(p.Tags, r.Tag)
	}
	if !r.IsPrerelease && wanted.MakeLatest != "false" {
		p.Latest = r.Tag
	}
}

func (s *Server) withRelease(handler func(call, *Release) (int, any)) func(call) (int, any) {
	return func(c call) (int, any) {
		r := first(c.project.Releases, func(r *Release) bool { return fmt.Sprint(r.ID) == c.PathValue("id") })
		if r == nil || (r.IsDraft && !c.mayWrite()) {
			return notFound()
		}

		return handler(c, r)
	}
}

func (s *Server) withAsset(handler func(call, *Release, *Asset) (int, any)) func(call) (int, any) {
	return func(c call) (int, any) {
		for _, r := range c.project.Releases {
			a := first(r.Assets, func(a *Asset) bool { return fmt.Sprint(a.ID) == c.PathValue("asset") })
			if a != nil && (!r.IsDraft || c.mayWrite()) {
				return handler(c, r, a)
			}
		}

		return notFound()
	}
}

func (s *Server) listAssets(c call, r *Release) (int, any) {
	return page(s, c, s.showAssets(c, r.Assets...))
}

var renamed = regexp.MustCompile(`[^A-Za-z0-9._+@-]`)

func (s *Server) uploadAsset(c call, r *Release) (int, any) {
	a := c.body
	a.Name = strings.Trim(renamed.ReplaceAllString(c.URL.Query().Get("name"), "."), ".")
	switch {
	case c.ContentLength <= 0 || c.Request.Header.Get("Content-Type") == "":
		return fail(http.StatusBadRequest, "Bad Content-Length")
	case r.IsImmutable:
		return fail(http.StatusUnprocessableEntity, "Cannot upload assets to an immutable release.")
	case r.Asset(a.Name) != nil:
		return fail(http.StatusUnprocessableEntity, "already_exists")
	}

	a.ID = s.newID()
	r.Assets = append(r.Assets, a)

	return http.StatusCreated, s.showAssets(c, a)[0]
}

func (s *Server) downloadAsset(c call, _ *Release, a *Asset) (int, any) {
	if c.Request.Header.Get("Accept") != "application/octet-stream" {
		return http.StatusOK, s.showAssets(c, a)[0]
	}

	// gh keeps its token for the same server, so it gets the bytes at once.
	if c.Host == "api.github.localhost" {
		http.ServeFile(c.ResponseWriter, c.Request, a.Path)
	} else {
		http.Redirect(c.ResponseWriter, c.Request, s.storageOf(a), http.StatusFound)
	}

	return 0, nil
}

func deleteRelease(c call, r *Release) (int, any) {
	c.project.Releases = slices.DeleteFunc(c.project.Releases, func(other *Release) bool { return other == r })

	return http.StatusNoContent, nil
}

func exists(file string) bool {
	_, err := os.Stat(file)

	return err == nil
}

func deleteAsset(_ call, r *Release, a *Asset) (int, any) {
	if r.IsImmutable {
		return fail(http.StatusUnprocessableEntity, "Cannot delete asset from an immutable release")
	}

	r.Assets = slices.DeleteFunc(r.Assets, func(other *Asset) bool { return other == a })

	return http.StatusNoContent, nil
}

func (s *Server) listPulls(c call) (int, any) {
	var all []gitHubPull
	for i, p := range c.project.Pulls {
		query := c.URL.Query()
		isShown := p.State == "open" || query.Get("state") == "all" || query.Has("source_branch")
		if isShown && p.Head == query.Get("head")+query.Get("source_branch") {
			all = append(all, gitHubPull{Title: p.Title, State: p.State, URL: s.pullAddress(c, i+1)})
		}
	}

	return page(s, c, all)
}

func (s *Server) pullAddress(c call, number int) string {
	return fmt.Sprintf("%s/%s/pull/%d", s.URL, c.project.Name, number)
}

func (s *Server) openPull(c call) (int, any) {
	var wanted gitHubPull
	c.decode(&wanted)

	// A head of the repository's own owner is looked for in the repository itself, unless a fork is named.
	owner, branch, _ := strings.Cut(wanted.Head, ":")
	if owner == c.PathValue("owner") && !s.hasBranch(cmp.Or(wanted.Fork, c.project.Name), branch) {
		return fail(http.StatusUnprocessableEntity, "Validation Failed: head is invalid")
	}

	return s.addPull(c, Pull{Head: wanted.Head, Base: wanted.Base, Title: wanted.Title, State: "open"})
}

func (s *Server) addPull(c call, p Pull) (int, any) {
	isTwin := func(other Pull) bool { return other.Head == p.Head && other.Base == p.Base && other.State == "open" }
	if p.Head == "" || p.Base == "" || slices.ContainsFunc(c.project.Pulls, isTwin) {
		return fail(http.StatusUnprocessableEntity, "A pull request already exists")
	}

	c.project.Pulls = append(c.project.Pulls, p)

	return http.StatusCreated, gitHubPull{State: p.State, URL: s.pullAddress(c, len(c.project.Pulls))}
}

func (s *Server) listFolder(c call) (int, any) {
	type entry struct {
		Name string `json:"name"`
		Hash string `json:"sha"`
	}

	tree := cmp.Or(c.URL.Query().Get("ref"), "HEAD") + ":" + c.PathValue("folder")
	if file, err := exec.Command("git", "-C", s.GitFolder(c.project.Name), "cat-file", "blob", tree).Output(); err == nil {
		return http.StatusOK, map[string][]byte{"content": file}
	}

	listing, err := exec.Command("git", "-C", s.GitFolder(c.project.Name), "ls-tree", tree).Output()
	if err != nil {
		return notFound()
	}

	var all []entry
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		all = append(all, entry{Name: fields[3], Hash: fields[2]})
	}

	return http.StatusOK, all
}
