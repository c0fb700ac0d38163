// Package host knows where the services that hold repositories keep a
// release's files, and what they do to a file's name.
//
// Start at [Parse], which finds a repository's [Host]. addresses.go has each host's addresses.
package host

import (
	"net/url"
	"os"
	"regexp"
	"strings"
)

// Host is a kind of service.
type Host struct {
	Name string // for people; in lower case it is the value of "host"
	// MaxFileSize and MaxFiles are the limits on a release. Zero means that each server has its own.
	MaxFileSize int64
	MaxFiles    int

	names *regexp.Regexp // of its servers
	// variable holds the address of the server whose CI service is running,
	// provided that marker is set too.
	variable, marker string
	// pages splits a path into the project and the folder that a page shows.
	pages *regexp.Regexp
	// downloads matches the addresses that [Repository.Downloads] returns.
	downloads *regexp.Regexp
	// unsafe matches what the service changes or refuses in an upload's name.
	unsafe *regexp.Regexp
}

// The hosts. Gitea stands for Forgejo and Codeberg too.
var (
	GitHub = &Host{
		Name:        "GitHub",
		MaxFileSize: 2<<30 - 1,
		MaxFiles:    1000,
		names:       regexp.MustCompile(`^github\.com$`),
		variable:    "GITHUB_SERVER_URL",
		marker:      "GITHUB_ACTIONS",
		pages:       regexp.MustCompile(`^([^/]+/[^/]+)(?:/(?:tree|blob)/[^/]+/(.+)|/.*)?$`),
		downloads:   regexp.MustCompile(`/releases/(?:latest/)?download(?:/|$)`),
		unsafe:      regexp.MustCompile(`[^A-Za-z0-9._+@-]|\.$`),
	}
	GitLab = &Host{
		Name:      "GitLab",
		names:     regexp.MustCompile(`^gitlab\.`),
		variable:  "CI_SERVER_URL",
		marker:    "CI_API_V4_URL",
		pages:     regexp.MustCompile(`^([^/]+/.+?)(?:(?:/-)?/(?:tree|blob)/[^/]+/(.+)|/-/.*)?$`),
		downloads: regexp.MustCompile(`/packages/generic/`),
		unsafe:    regexp.MustCompile(`[^A-Za-z0-9._+@~-]|^[~@]|[~@]$`),
	}
	Gitea = &Host{
		Name:      "Gitea",
		names:     regexp.MustCompile(`^codeberg\.org$|(^|\.)(gitea|forgejo)\.`),
		variable:  "GITHUB_SERVER_URL",
		marker:    "GITEA_ACTIONS",
		pages:     regexp.MustCompile(`^([^/]+/[^/]+)(?:/src/(?:branch|tag|commit)/[^/]+/(.+)|/.*)?$`),
		downloads: regexp.MustCompile(`/releases/download/`),
	}
)

// Gitea's CI service sets GitHub's variables too, so it is asked first.
var hosts = []*Host{Gitea, GitHub, GitLab}

// Named returns the host for a value of "host", or nil.
func Named(name string) *Host {
	for _, h := range hosts {
		if strings.EqualFold(h.Name, name) {
			return h
		}
	}

	return nil
}

// find returns the host that an address belongs to, or nil if nothing identifies it. root is the path
// that the server lies below, as far as its CI service tells.
func find(u *url.URL) (h *Host, root string) {
	running, root := runningAt(u)
	for _, h := range hosts {
		if h.names.MatchString(strings.TrimPrefix(strings.ToLower(u.Hostname()), "www.")) {
			return h, root
		}
	}

	return running, root
}

// runningAt returns the host whose CI service runs relgen, if an address lies on its server.
func runningAt(u *url.URL) (h *Host, root string) {
	for _, h := range hosts {
		server, err := url.Parse(os.Getenv(h.variable))
		if err != nil || os.Getenv(h.marker) == "" || u.Host == "" || !strings.EqualFold(server.Host, u.Host) {
			continue
		}

		if root := strings.TrimRight(server.Path, "/"); strings.HasPrefix(u.Path, root+"/") {
			return h, root
		}
	}

	return nil, ""
}

// Unsafe returns the first part of a name that an upload would not keep, or "".
func (h *Host) Unsafe(name string) string {
	if h == nil || h.unsafe == nil {
		return ""
	}

	return h.unsafe.FindString(name)
}

// escapeWhole escapes text as one part of a URL's path. It also escapes +, which object stores read
// as a space.
func escapeWhole(text string) string { return strings.ReplaceAll(url.PathEscape(text), "+", "%2B") }

// EscapePath escapes the parts of a path for a URL.
func EscapePath(path string) string { return strings.ReplaceAll(escapeWhole(path), "%2F", "/") }
