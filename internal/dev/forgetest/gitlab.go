package forgetest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Link is one of a release on GitLab.
type Link struct {
	Name string `json:"name"`
	URL  string `json:"url"`
	Path string `json:"direct_asset_path"`
}

type gitLabRelease struct {
	Tag    string    `json:"tag_name"`
	Ref    string    `json:"ref,omitempty"`
	Title  string    `json:"name"`
	Notes  string    `json:"description"`
	Date   time.Time `json:"released_at"`
	Assets struct {
		Links []Link `json:"links"`
	} `json:"assets"`
}

func (s *Server) routeGitLab(routes *http.ServeMux) {
	const file = "/packages/generic/{package}/{version}/{file}"
	for pattern, handler := range map[string]func(call) (int, any){
		"GET /repository/tags":                       notForJobs(func(c call) (int, any) { return page(s, c, c.project.Tags) }),
		"GET /repository/tags/{tag}":                 notForJobs(s.findTag),
		"GET /packages":                              s.searchPackages,
		"GET /packages/{id}/package_files":           s.listPackageFiles,
		"DELETE /packages/{id}/package_files/{file}": deletePackageFile,
		"PUT /releases/{tag}":                        withTag(changeGitLabRelease),
		"PUT " + file:                                s.uploadPackageFile,
		"GET " + file:                                downloadPackageFile,
		"GET /releases":                              s.listGitLabReleases,
		"POST /releases":                             createGitLabRelease,
		"GET /releases/{tag}":                        withTag(getGitLabRelease),
		"GET /releases/{tag}/assets/links":           withTag(func(c call, r *Release) (int, any) { return page(s, c, r.Links) }),
		"POST /releases/{tag}/assets/links":          withTag(postLink),
		"GET /merge_requests":                        notForJobs(s.listPulls),
		"POST /merge_requests":                       notForJobs(s.openMergeRequest),
	} {
		method, path, _ := strings.Cut(pattern, " ")
		s.handle(routes, method+" /api/v4/projects/{project}"+path, handler)
	}
}

// notForJobs refuses a job's token, in the way that looks like a missing thing.
func notForJobs(handler func(call) (int, any)) func(call) (int, any) {
	return func(c call) (int, any) {
		if c.token == JobToken {
			return notFound()
		}

		return handler(c)
	}
}

// searchPackages also finds those whose name or version only holds what was asked for.
func (s *Server) searchPackages(c call) (int, any) {
	type found struct {
		ID      int64  `json:"id"`
		Name    string `json:"name"`
		Version string `json:"version"`
	}

	var all []found
	query := c.URL.Query()
	for _, key := range slices.Sorted(maps.Keys(c.project.Packages)) {
		name, version, _ := strings.Cut(key, "/")
		if strings.Contains(name, query.Get("package_name")) && strings.Contains(version, query.Get("package_version")) {
			all = slices.Insert(all, 0, found{ID: c.project.Packages[key].ID, Name: name, Version: version})
		}
	}

	return page(s, c, all)
}

type packageFile struct {
	ID     int64  `json:"id"`
	Name   string `json:"file_name"`
	Size   int64  `json:"size"`
	SHA256 string `json:"file_sha256"`
}

func (s *Server) listPackageFiles(c call) (int, any) {
	var all []packageFile
	for _, p := range c.project.Packages {
		if fmt.Sprint(p.ID) != c.PathValue("id") {
			continue
		}
		for _, a := range p.Assets {
			all = append(all, packageFile{ID: a.ID, Name: a.Name, Size: a.Size, SHA256: a.SHA256})
		}
	}

	return page(s, c, all)
}

func (c call) packageKey() string { return c.PathValue("package") + "/" + c.PathValue("version") }

// uploadPackageFile takes a duplicate too.
func (s *Server) uploadPackageFile(c call) (int, any) {
	p := cmp.Or(c.project.Packages[c.packageKey()], &Release{ID: s.newID()})
	c.project.Packages[c.packageKey()] = p
	c.body.ID = s.newID()
	c.body.Name = c.PathValue("file")
	p.Assets = append(p.Assets, c.body)

	if c.URL.Query().Get("select") == "package_file" {
		return http.StatusOK, packageFile{ID: c.body.ID, Name: c.body.Name, Size: c.body.Size, SHA256: c.body.SHA256}
	}

	return http.StatusCreated, message{Message: "201 Created"}
}

func deletePackageFile(c call) (int, any) {
	for _, p := range c.project.Packages {
		if a := first(p.Assets, func(a *Asset) bool { return fmt.Sprint(a.ID) == c.PathValue("file") }); a != nil {
			return deleteAsset(c, p, a)
		}
	}

	return notFound()
}

// downloadPackageFile serves the newest copy.
func downloadPackageFile(c call) (int, any) {
	for _, a := range slices.Backward(cmp.Or(c.project.Packages[c.packageKey()], &Release{}).Assets) {
		if a.Name == c.PathValue("file") {
			http.ServeFile(c.ResponseWriter, c.Request, a.Path)

			return 0, nil
		}
	}

	return notFound()
}

func getGitLabRelease(_ call, r *Release) (int, any) { return http.StatusOK, showOnGitLab(r) }

func showOnGitLab(r *Release) gitLabRelease {
	return gitLabRelease{Tag: r.Tag, Title: r.Title, Notes: r.Notes, Date: r.Date}
}

func (s *Server) listGitLabReleases(c call) (int, any) {
	var all []gitLabRelease
	for _, r := range c.project.Releases {
		all = append(all, showOnGitLab(r))
	}

	return page(s, c, all)
}

// createGitLabRelease makes the one with the greatest date the latest, whatever its version.
func createGitLabRelease(c call) (int, any) {
	var wanted gitLabRelease
	c.decode(&wanted)
	switch {
	case c.project.Release(wanted.Tag) != nil:
		return fail(http.StatusConflict, "Release already exists")
	case !slices.Contains(c.project.Tags, wanted.Tag) && wanted.Ref == "":
		return fail(http.StatusUnprocessableEntity, "Ref is not specified")
	}

	r := &Release{Tag: wanted.Tag, Title: wanted.Title, Notes: wanted.Notes, Date: cmp.Or(wanted.Date, time.Now())}
	for _, link := range wanted.Assets.Links {
		if status, answer := addLink(r, link); status != http.StatusCreated {
			return status, answer
		}
	}

	c.project.Releases = append(c.project.Releases, r)
	c.project.markLatestByDate()

	return http.StatusCreated, showOnGitLab(r)
}

func (p *Project) markLatestByDate() {
	p.Latest = slices.MaxFunc(p.Releases, func(a, b *Release) int { return a.Date.Compare(b.Date) }).Tag
}

func changeGitLabRelease(c call, r *Release) (int, any) {
	var wanted gitLabRelease
	c.decode(&wanted)
	r.Notes = cmp.Or(wanted.Notes, r.Notes)
	r.Date = cmp.Or(wanted.Date, r.Date)
	c.project.markLatestByDate()

	return http.StatusOK, showOnGitLab(r)
}

func withTag(handler func(call, *Release) (int, any)) func(call) (int, any) {
	return func(c call) (int, any) {
		if r := c.project.Release(c.PathValue("tag")); r != nil {
			return handler(c, r)
		}

		return notFound()
	}
}

func postLink(c call, r *Release) (int, any) {
	var link Link
	c.decode(&link)

	return addLink(r, link)
}

func addLink(r *Release, link Link) (int, any) {
	const longestPath = 128
	switch {
	case slices.ContainsFunc(r.Links, func(other Link) bool { return other.Name == link.Name || other.URL == link.URL }):
		return fail(http.StatusBadRequest, "has already been taken")
	case strings.ContainsAny(link.Path, "+~@") || len(link.Path) > longestPath:
		return fail(http.StatusBadRequest, "Filepath is in an invalid format")
	}

	r.Links = append(r.Links, link)

	return http.StatusCreated, link
}

func (s *Server) openMergeRequest(c call) (int, any) {
	var wanted struct {
		Title  string `json:"title"`
		Source string `json:"source_branch"`
		Target string `json:"target_branch"`
	}
	c.decode(&wanted)

	return s.addPull(c, Pull{Head: wanted.Source, Base: wanted.Target, Title: wanted.Title, State: "open"})
}
