package host

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// Repository is the web address of a repository, in parts.
type Repository struct {
	Host      *Host  // nil if unknown
	Project   string // such as owner/name
	Directory string // the folder in it that the address leads to

	Server string // its address, with any path that it lies below
}

// Parse reads a web address. kind is the value of "host", and may be empty. On an unknown host, all
// of the address's path is the project.
func Parse(address, kind string) Repository {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" {
		return Repository{Server: address}
	}

	r := Repository{Project: strings.Trim(u.Path, "/"), Server: u.Scheme + "://" + u.Host}
	found, root := find(u)
	h := cmp.Or(Named(kind), found)
	if h == nil {
		return r
	}

	name := strings.TrimPrefix(strings.ToLower(u.Host), "www.")
	if IsPublic(name) {
		r.Server = "https://" + name
	} else if root == "" && h == Gitea {
		root = giteaRoot(u.Path)
	}

	parts := h.pages.FindStringSubmatch(strings.Trim(strings.TrimPrefix(u.Path, root), "/"))
	if parts == nil {
		return r
	}

	return Repository{
		Host:      h,
		Server:    r.Server + EscapePath(root),
		Project:   strings.TrimSuffix(parts[1], ".git"),
		Directory: parts[2],
	}
}

var giteaPath = regexp.MustCompile(`^(.*?)/[^/]+/[^/]+(?:/(?:src|releases|issues|pulls|wiki|tags)(?:/.*)?)?/?$`)

// giteaRoot returns what stands before OWNER/NAME in a path. Gitea has no subgroups, so that is the
// path that the server lies below.
func giteaRoot(path string) string {
	if m := giteaPath.FindStringSubmatch(path); m != nil {
		return m[1]
	}

	return ""
}

// Beside reads the address of another repository. One on the same server has the same host.
func (r Repository) Beside(address string) Repository {
	rest, isOnServer := strings.CutPrefix(address, r.Server+"/")
	if !isOnServer || r.Host == nil {
		return Parse(address, "")
	}

	return Repository{Host: r.Host, Server: r.Server, Project: strings.TrimSuffix(strings.Trim(rest, "/"), ".git")}
}

// HostOfDownloads returns the host that keeps the folder at an address, or nil.
func (r Repository) HostOfDownloads(folder string) *Host {
	if h := r.Beside(folder).Host; h != nil && h.downloads.MatchString(folder) {
		return h
	}

	return nil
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
	return strings.TrimSuffix(r.Server+"/"+(&url.URL{Path: r.Project}).EscapedPath(), "/")
}

var (
	sshRemote = regexp.MustCompile(`^(?:git\+)?(?:ssh|git)://(?:[^@/]+@)?([^:/]+)(?::\d+)?/(.+)$`)
	scpRemote = regexp.MustCompile(`^(?:[^@/:]+@([\w.-]+)|([\w-]+\.[\w.-]+)):/?([^/].*)$`)
)

// WebAddress returns the web address that a git remote stands for. Other text stays much as it is.
func WebAddress(remote string) string {
	text := strings.TrimSuffix(strings.TrimRight(strings.TrimSpace(remote), "/"), ".git")
	if m := sshRemote.FindStringSubmatch(text); m != nil {
		text = "https://" + WebName(m[1]) + "/" + m[2]
	} else if m := scpRemote.FindStringSubmatch(text); m != nil {
		text = "https://" + WebName(cmp.Or(m[1], m[2])) + "/" + m[3]
	}

	return strings.TrimPrefix(text, "git+")
}
