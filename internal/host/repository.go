package host

import (
	"net/url"
	"slices"
	"strings"
)

// Repository is the web address of a repository, in parts.
type Repository struct {
	Host      *Host  // nil if unknown
	Project   string // such as owner/name
	Directory string // the folder in it that the address leads to

	server string
}

// Parse reads a web address. On an unknown host, all of its path is the project.
func Parse(address string) Repository {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" {
		return Repository{server: address}
	}

	r := Repository{Project: strings.Trim(u.Path, "/"), server: u.Scheme + "://" + u.Host}
	h := find(u)
	if h == nil {
		return r
	}

	parts := h.pages.FindStringSubmatch(r.Project)
	if parts == nil {
		return r
	}

	r.Host = h
	r.Project = strings.TrimSuffix(parts[1], ".git")
	r.Directory = parts[2]
	if name := strings.TrimPrefix(strings.ToLower(u.Host), "www."); IsPublic(name) {
		r.server = "https://" + name
	}

	return r
}

// public are the servers that answer only with HTTPS, and without "www.".
var public = []string{"github.com", "gitlab.com", "codeberg.org"}

// WebName returns the public server that a name for SSH such as ssh.github.com
// stands for, or else the name itself.
func WebName(name string) string {
	for _, prefix := range []string{"ssh.", "altssh."} {
		if server := strings.TrimPrefix(strings.ToLower(name), prefix); IsPublic(server) {
			return server
		}
	}

	return name
}

// IsPublic reports whether a server is one of the hosts' own.
func IsPublic(name string) bool { return slices.Contains(public, name) }

// URL is the address of the whole repository.
func (r Repository) URL() string {
	return strings.TrimSuffix(r.server+"/"+(&url.URL{Path: r.Project}).EscapedPath(), "/")
}

// Downloads returns the address of a release's folder, or "" on an unknown host.
func (r Repository) Downloads(release Release) string {
	if r.Host == nil {
		return ""
	}

	return r.Host.folder(r, release)
}

// Tags returns the address of a list in JSON with the newest release first, and
// the member that holds a tag. The host must be known.
func (r Repository) Tags() (address, member string) { return r.Host.tags(r) }
