package host

import (
	"net/netip"
	"net/url"
)

// Release is what the address of a release's files is made of.
type Release struct{ Name, Version, Tag string }

// API returns the address of the repository in its host's API. The host must be known.
func (r Repository) API() string {
	switch {
	case r.Host == GitLab:
		return r.Server + "/api/v4/projects/" + url.PathEscape(r.Project)
	case r.Host == Gitea:
		return r.Server + "/api/v1/repos/" + EscapePath(r.Project)
	case r.Server == "https://github.com":
		return "https://api.github.com/repos/" + EscapePath(r.Project)
	}

	return r.Server + "/api/v3/repos/" + EscapePath(r.Project)
}

// Downloads returns the address of a release's folder, or "" on an unknown host.
func (r Repository) Downloads(release Release) string {
	switch r.Host {
	case GitHub:
		return r.URL() + "/releases/download/" + EscapePath(release.Tag)
	case Gitea:
		return r.URL() + "/releases/download/" + escapeWhole(release.Tag)
	case GitLab:
		return r.API() + "/packages/generic/" + escapeWhole(release.Name) + "/" + escapeWhole(release.Version)
	}

	return ""
}

// LatestDownloads returns the address of a folder that follows the latest release, or "" on an
// unknown host.
func (r Repository) LatestDownloads() string {
	return r.page("/releases/latest/download", "/releases/download/latest", "/-/releases/permalink/latest/downloads")
}

// ReleasePage returns the address of a release's page, or "" on an unknown host.
func (r Repository) ReleasePage(tag string) string {
	return r.page("/releases/tag/"+EscapePath(tag), "/releases/tag/"+EscapePath(tag), "/-/releases/"+escapeWhole(tag))
}

// Issues returns the address of the issue tracker, or "" on an unknown host.
func (r Repository) Issues() string { return r.page("/issues", "/issues", "/-/issues") }

// FilePage returns the address of a file as it is at a tag, or "" on an unknown host.
func (r Repository) FilePage(tag, file string) string {
	rest := EscapePath(tag) + "/" + EscapePath(file)

	return r.page("/blob/"+rest, "/src/tag/"+rest, "/-/blob/"+rest)
}

// page returns the repository's address with the path that its host uses, or "".
func (r Repository) page(onGitHub, onGitea, onGitLab string) string {
	switch r.Host {
	case GitHub:
		return r.URL() + onGitHub
	case Gitea:
		return r.URL() + onGitea
	case GitLab:
		return r.URL() + onGitLab
	}

	return ""
}

// Tags returns the address of a list in JSON with the newest release first, and
// the member that holds a tag. The host must be known.
func (r Repository) Tags() (address, member string) {
	if r.Host == GitLab {
		return r.API() + "/repository/tags", "name"
	}

	return r.API() + "/releases", "tag_name"
}

// IsLoopback reports whether an address leads to this machine.
func IsLoopback(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}

	ip, err := netip.ParseAddr(u.Hostname())

	return u.Hostname() == "localhost" || (err == nil && ip.IsLoopback())
}
