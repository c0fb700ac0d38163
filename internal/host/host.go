// Package host knows where the services that hold repositories keep a
// release's files, and what they do to a file's name.
//
// Start at [Parse], which finds a repository's [Host].
package host

import (
	"net/url"
	"os"
	"regexp"
	"strings"
)

// Host is a kind of service.
type Host struct {
	Name string

	names *regexp.Regexp // of its servers
	// variable holds the address of the server whose CI service is running,
	// provided that marker is set too.
	variable, marker string
	// pages splits a path into the project and the folder that a page shows.
	pages *regexp.Regexp
	// downloads matches the addresses that folder returns.
	downloads *regexp.Regexp
	folder    func(Repository, Release) string
	// tags returns the address of a list in JSON with the newest release first, and the member that holds a tag.
	tags func(Repository) (address, member string)
	// unsafe matches what the service changes or refuses in an upload's name.
	unsafe *regexp.Regexp
}

// Release is what the address of a release's files is made of.
type Release struct{ Name, Version, Tag string }

// The hosts. Gitea stands for Forgejo and Codeberg too.
var (
	GitHub = &Host{
		Name:      "GitHub",
		names:     regexp.MustCompile(`^github\.com$`),
		variable:  "GITHUB_SERVER_URL",
		marker:    "GITHUB_ACTIONS",
		pages:     regexp.MustCompile(`^([^/]+/[^/]+)(?:/(?:tree|blob)/[^/]+/(.+)|/.*)?$`),
		downloads: regexp.MustCompile(`/releases/(?:latest/)?download(?:/|$)`),
		folder: func(r Repository, release Release) string {
			return r.URL() + "/releases/download/" + EscapePath(release.Tag)
		},
		tags: func(r Repository) (address, member string) {
			api := strings.Replace(r.server+"/api/v3", "//github.com/api/v3", "//api.github.com", 1)

			return api + "/repos/" + EscapePath(r.Project) + "/releases", "tag_name"
		},
		unsafe: regexp.MustCompile(`[^A-Za-z0-9._+@-]|\.$`),
	}
	GitLab = &Host{
		Name:      "GitLab",
		names:     regexp.MustCompile(`^gitlab\.`),
		variable:  "CI_SERVER_URL",
		marker:    "CI_API_V4_URL",
		pages:     regexp.MustCompile(`^([^/]+/.+?)(?:(?:/-)?/(?:tree|blob)/[^/]+/(.+)|/-/.*)?$`),
		downloads: regexp.MustCompile(`/packages/generic/`),
		folder: func(r Repository, release Release) string {
			folder := "/packages/generic/" + escapeWhole(release.Name) + "/" + escapeWhole(release.Version)
			return r.server + "/api/v4/projects/" + url.PathEscape(r.Project) + folder
		},
		tags: func(r Repository) (address, member string) {
			return r.server + "/api/v4/projects/" + url.PathEscape(r.Project) + "/repository/tags", "name"
		},
		unsafe: regexp.MustCompile(`[^A-Za-z0-9._+@~-]|^[~@]|[~@]$`),
	}
	Gitea = &Host{
		Name:      "Gitea",
		names:     regexp.MustCompile(`^codeberg\.org$|(^|\.)(gitea|forgejo)\.`),
		variable:  "GITHUB_SERVER_URL",
		marker:    "GITEA_ACTIONS",
		pages:     regexp.MustCompile(`^([^/]+/[^/]+)(?:/src/(?:branch|tag|commit)/[^/]+/(.+)|/.*)?$`),
		downloads: regexp.MustCompile(`/releases/download/`),
		folder: func(r Repository, release Release) string {
			return r.URL() + "/releases/download/" + escapeWhole(release.Tag)
		},
		tags: func(r Repository) (address, member string) {
			return r.server + "/api/v1/repos/" + EscapePath(r.Project) + "/releases", "tag_name"
		},
	}
)

// Gitea's CI service sets GitHub's variables too, so it is asked first.
var hosts = []*Host{Gitea, GitHub, GitLab}

// find returns the host that a server belongs to, or nil if nothing identifies it.
func find(u *url.URL) *Host {
	for _, h := range hosts {
		if h.names.MatchString(strings.TrimPrefix(strings.ToLower(u.Hostname()), "www.")) {
			return h
		}
	}

	for _, h := range hosts {
		running, err := url.Parse(os.Getenv(h.variable))
		if err == nil && os.Getenv(h.marker) != "" && u.Host != "" && strings.EqualFold(running.Host, u.Host) {
			return h
		}
	}

	return nil
}

// OfDownloads returns the host that keeps the folder at an address, or nil.
func OfDownloads(folder string) *Host {
	u, err := url.Parse(folder)
	if err != nil {
		return nil
	}

	if h := find(u); h != nil && h.downloads.MatchString(u.Path) {
		return h
	}

	return nil
}

// Unsafe returns the first part of a name that an upload would not keep, or "".
func (h *Host) Unsafe(name string) string {
	if h == nil || h.unsafe == nil {
		return ""
	}

	return h.unsafe.FindString(name)
}

// escapeWhole escapes text as one part of a URL's path. It also escapes +, which
// object stores read as a space.
func escapeWhole(text string) string { return strings.ReplaceAll(url.PathEscape(text), "+", "%2B") }

// EscapePath escapes the parts of a path for a URL.
func EscapePath(path string) string { return strings.ReplaceAll(escapeWhole(path), "%2F", "/") }
