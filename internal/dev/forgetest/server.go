// Package forgetest is a mock of GitHub, GitLab, npm and PyPI on loopback, for the tests and the benchmark. It
// keeps the traps of the real services, and holds real git repositories.
//
// Start at [New]. Each service has a file of its name.
package forgetest

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// The tokens that the server takes. A reader's token may change nothing.
const (
	Token       = "writer-token-value"
	OtherToken  = "other-writer-token-value" // tells a second run from the first
	ReaderToken = "reader-token-value"
	JobToken    = "job-token-value"
)

// Server is the mock.
type Server struct {
	*httptest.Server
	dir string

	// mu guards all below. A test that reads or changes them does so between runs,
	// and calls [Server.Settle].
	mu       sync.Mutex
	lastID   int64
	projects map[string]*Project
	// Wheels are the fields of each upload to the index, by the file's name.
	Wheels map[string]url.Values
	// Packuments are the packages in npm's registry, by their names.
	Packuments map[string]*Packument
	// PageSize is the most that a list gives at once.
	PageSize int
	// LongestList is the number of entries after which a list answers 422.
	LongestList int
	// HasNoDigests makes GitHub's assets as they were before 2025.
	HasNoDigests bool

	intercept atomic.Pointer[Interceptor]
}

// Interceptor sees each request first, and may pass it on.
type Interceptor func(w http.ResponseWriter, r *http.Request, next http.Handler)

// Project is a repository.
type Project struct {
	Name      string
	Tags      []string
	Commits   map[string]string // of some of those tags, which are annotated
	Releases  []*Release        // the oldest first
	Latest    string            // the tag that GitHub shows as the latest
	Pulls     []Pull
	IsPrivate bool
	// MakesImmutable freezes the files of each release as it is published.
	MakesImmutable bool
	// Packages are GitLab's, by NAME/VERSION.
	Packages map[string]*Release
}

// Release is a release, or a package on GitLab.
type Release struct {
	ID                    int64
	Tag, Title, Notes     string
	IsDraft, IsPrerelease bool
	IsImmutable           bool
	Date                  time.Time
	Assets                []*Asset
	Links                 []Link
}

// Asset is an uploaded file.
type Asset struct {
	ID           int64
	Name, SHA256 string
	Size         int64
	IsStarter    bool
	Path         string // on disk
}

// Pull is a pull request.
type Pull struct{ Head, Base, Title, State string }

// New starts a server that keeps its files in dir.
func New(dir string) *Server {
	s := &Server{
		dir:         dir,
		projects:    map[string]*Project{},
		Wheels:      map[string]url.Values{},
		Packuments:  map[string]*Packument{},
		PageSize:    100,
		LongestList: 10_000,
	}
	routes := http.NewServeMux()
	s.routeGitHub(routes)
	s.routeGitLab(routes)
	s.routeNPM(routes)
	s.routePyPI(routes)
	routes.HandleFunc("/", s.serveSite)

	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// As a proxy it is also github.localhost, which gh knows.
		if r.Host == "api.github.localhost" {
			r.URL.Path = "/api/v3" + r.URL.Path
		}

		if intercept := s.intercept.Load(); intercept != nil && *intercept != nil {
			(*intercept)(w, r, routes)
		} else {
			routes.ServeHTTP(w, r)
		}
	}))

	return s
}

// Intercept sets the interceptor, or with nil removes it.
func (s *Server) Intercept(intercept Interceptor) { s.intercept.Store(&intercept) }

// Settle puts what a test has read or changed in order with the requests before and after it.
func (s *Server) Settle() {
	s.mu.Lock()
	defer s.mu.Unlock()
}

// Delay makes each request wait, as on a distant server.
func (s *Server) Delay(wait time.Duration) {
	s.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		time.Sleep(wait)
		next.ServeHTTP(w, r)
	})
}

// Project returns a repository, such as example/hello. It makes one that is not there.
func (s *Server) Project(name string) *Project {
	s.mu.Lock()
	defer s.mu.Unlock()

	if s.projects[name] == nil {
		s.projects[name] = &Project{Name: name, Packages: map[string]*Release{}}
	}

	return s.projects[name]
}

// GitFolder is where a project's bare repository must lie.
func (s *Server) GitFolder(project string) string { return filepath.Join(s.dir, "git", project+".git") }

// Release returns the first release of a tag, or nil.
func (p *Project) Release(tag string) *Release {
	return first(p.Releases, func(r *Release) bool { return r.Tag == tag })
}

// Asset returns the first asset of a name, or nil.
func (r *Release) Asset(name string) *Asset {
	return first(r.Assets, func(a *Asset) bool { return a.Name == name })
}

func first[T any](all []*T, isWanted func(*T) bool) *T {
	if i := slices.IndexFunc(all, isWanted); i >= 0 {
		return all[i]
	}

	return nil
}

// call is a request to a project's API, whose body has arrived.
type call struct {
	http.ResponseWriter
	*http.Request
	project *Project
	body    *Asset
	token   string
}

// handle adds a route. Its handler runs alone, and returns a status and a value for JSON.
func (s *Server) handle(routes *http.ServeMux, pattern string, handler func(call) (int, any)) {
	routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		body, err := s.store(r.Body)
		if err != nil {
			return // the client is gone
		}

		s.mu.Lock()
		defer s.mu.Unlock()

		name := cmp.Or(r.PathValue("project"), r.PathValue("owner")+"/"+r.PathValue("name"))
		c := call{ResponseWriter: w, Request: r, project: s.projects[name], body: body, token: tokenOf(r)}
		status, value := refusal(c)
		if status == 0 {
			status, value = handler(c)
		}

		if status != 0 {
			w.Header().Set("Content-Type", "application/json")
			w.WriteHeader(status)
			_ = json.NewEncoder(w).Encode(value) // the client may be gone
		}
	})
}

type message struct {
	Message string `json:"message"`
}

func fail(status int, words string) (int, any) { return status, message{Message: words} }

func notFound() (int, any) { return fail(http.StatusNotFound, "Not Found") }

// refusal checks the token. As real services do, it repeats a bad one.
func refusal(c call) (int, any) {
	switch {
	case !slices.Contains([]string{"", Token, OtherToken, ReaderToken, JobToken}, c.token):
		return fail(http.StatusUnauthorized, "Bad credentials: "+c.token)
	case c.Request.Header.Get("PRIVATE-TOKEN") == JobToken:
		return fail(http.StatusUnauthorized, "401 Unauthorized")
	case c.project == nil, c.project.IsPrivate && c.token == "":
		return notFound()
	case c.Method != http.MethodGet && !c.mayWrite():
		return fail(http.StatusForbidden, "Resource not accessible by integration")
	}

	return 0, nil
}

func (c call) mayWrite() bool { return isWriter(c.token) || c.token == JobToken }

func isWriter(token string) bool { return token == Token || token == OtherToken }

func tokenOf(r *http.Request) string {
	if _, password, ok := r.BasicAuth(); ok {
		return password
	}
	_, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " ")

	return cmp.Or(bearer, r.Header.Get("PRIVATE-TOKEN"), r.Header.Get("JOB-TOKEN"))
}

// decode reads the body. What is no JSON leaves the target empty, which the handlers refuse.
func (c call) decode(target any) {
	data, _ := os.ReadFile(c.body.Path)
	_ = json.Unmarshal(data, target)
}

func (s *Server) store(content io.Reader) (*Asset, error) {
	if content == http.NoBody {
		return &Asset{}, nil
	}

	file, err := os.CreateTemp(s.dir, "upload")
	if err != nil {
		return nil, err
	}

	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(file, hash), content)

	return &Asset{Path: file.Name(), Size: size, SHA256: hex.EncodeToString(hash.Sum(nil))}, errors.Join(err, file.Close())
}

func (s *Server) newID() int64 {
	s.lastID++

	return s.lastID
}

// page answers with one page of a list, and links to the next.
func page[T any](s *Server, c call, all []T) (int, any) {
	const usualSize = 20

	query := c.URL.Query()
	size, _ := strconv.Atoi(query.Get("per_page")) // without one, the defaults count
	number, _ := strconv.Atoi(query.Get("page"))
	size = min(cmp.Or(size, usualSize), s.PageSize)
	start := min(max(number-1, 0)*size, len(all))
	end := min(start+size, len(all))
	if start >= s.LongestList {
		return fail(http.StatusUnprocessableEntity, "Only the first 10000 results are available.")
	}
	if end < len(all) {
		query.Set("page", strconv.Itoa(max(number, 1)+1))
		c.ResponseWriter.Header().Set("Link", fmt.Sprintf(`<%s%s?%s>; rel="next"`, s.URL, c.URL.EscapedPath(), query.Encode()))
	}

	return http.StatusOK, append([]T{}, all[start:end]...)
}

var (
	gitPath      = regexp.MustCompile(`\.git/`)
	downloadPath = regexp.MustCompile(`^/(.+)/releases/(?:download/(.+)|latest/download)/([^/]+)$`)
)

// serveSite serves what is not an API: git, GitHub's download links and the storage behind them.
func (s *Server) serveSite(w http.ResponseWriter, r *http.Request) {
	if gitPath.MatchString(r.URL.Path) {
		s.serveGit(w, r)

		return
	}

	if file, isStored := strings.CutPrefix(r.URL.Path, "/storage/"); isStored && tokenOf(r) != "" {
		http.Error(w, "a signed address takes no token", http.StatusBadRequest)
	} else if isStored {
		http.ServeFile(w, r, filepath.Join(s.dir, path.Base(file)))
	} else if asset := s.linked(r.URL.Path); asset != nil {
		http.Redirect(w, r, s.storageOf(asset), http.StatusFound)
	} else {
		http.NotFound(w, r)
	}
}

func (s *Server) storageOf(a *Asset) string { return s.URL + "/storage/" + filepath.Base(a.Path) }

// linked returns the public asset that a download link leads to, or nil.
func (s *Server) linked(link string) *Asset {
	s.mu.Lock()
	defer s.mu.Unlock()

	m := downloadPath.FindStringSubmatch(link)
	if m == nil || s.projects[m[1]] == nil || s.projects[m[1]].IsPrivate {
		return nil
	}

	if release := s.projects[m[1]].public(cmp.Or(m[2], s.projects[m[1]].Latest)); release != nil {
		return release.Asset(m[3])
	}

	return nil
}

func (s *Server) serveGit(w http.ResponseWriter, r *http.Request) {
	if isPush := strings.Contains(r.RequestURI, "git-receive-pack"); isPush && !isWriter(tokenOf(r)) {
		http.Error(w, "Permission denied", http.StatusForbidden)

		return
	}

	git, _ := exec.LookPath("git") // without it, the handler answers 500
	backend := cgi.Handler{
		Path:   git,
		Args:   []string{"-c", "uploadpack.allowFilter=true", "-c", "http.receivepack=true", "http-backend"},
		Env:    []string{"GIT_PROJECT_ROOT=" + filepath.Join(s.dir, "git"), "GIT_HTTP_EXPORT_ALL=1"},
		Stderr: io.Discard,
	}
	backend.ServeHTTP(w, r)
}
