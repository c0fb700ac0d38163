// Package node has the rules of Node and npm that several formats share.
//
// Start at [CheckName], [CheckVersion] and [Platforms].
package node

import (
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/versions"
)

var nameForm = regexp.MustCompile(`^(@[a-z0-9][a-z0-9._-]*/)?[a-z0-9][a-z0-9._-]*$`)

// reserved are Node's own modules, and two more names that npm refuses.
var reserved = strings.Fields(`assert async_hooks buffer child_process cluster console constants crypto dgram
	diagnostics_channel dns domain events fs http http2 https inspector module net os path perf_hooks process
	punycode querystring readline repl stream string_decoder sys timers tls trace_events tty url util v8 vm wasi
	worker_threads zlib node_modules favicon.ico`)

// LongestName is npm's limit.
const LongestName = 214

// IsName reports whether npm takes a name for a new package.
func IsName(name string) bool {
	return nameForm.MatchString(name) && len(name) <= LongestName && !slices.Contains(reserved, name)
}

// IsVersion reports whether npm takes a version.
func IsVersion(version string) bool { return version != "" && versions.NPM(version) == version }

// CheckName returns the error of a package's name, for the format of that key.
func CheckName(r *build.Release, key, name string) error {
	if name == "" || IsName(name) {
		return nil
	}

	problem := "%q is not a valid npm name"
	if slices.Contains(reserved, name) {
		problem += ": Node or npm uses it"
	}

	return finding.BadValue.New(problem, name).
		WithHint(`set "name" under %s to one such as @example/hello, in lower case`, key).
		At(r, key+".name")
}

// CheckVersion returns the error of the release's version, for the named format.
func CheckVersion(r *build.Release, format string) error {
	if r.Version == "" || Version(r) != "" {
		return r.NeedVersion()
	}

	return finding.BadValue.New("%s needs a version that is valid for npm, and %q is not", format, r.Version).
		WithHint("write three numbers, as in 1.2.0 or 1.2.0-rc.1").
		At(r, "version")
}

// Repository is that member of a package.json.
type Repository struct {
	Type      string `json:"type"`
	URL       string `json:"url"`
	Directory string `json:"directory,omitempty"`
}

// RepositoryOf returns the release's repository, or nil if it has none.
func RepositoryOf(r *build.Release) *Repository {
	if r.Repository == "" {
		return nil
	}

	parts := host.Parse(r.Repository, r.Host)

	return &Repository{Type: "git", URL: "git+" + parts.URL() + ".git", Directory: parts.Directory}
}

var noLicense = regexp.MustCompile(`^(UNLICENSED|SEE LICEN[SC]E IN .+)$`)

// License is [section.SPDX], with npm's words for what has no SPDX name.
func License(r *build.Release, out *format.Result) string {
	if noLicense.MatchString(r.License) {
		return r.License
	}

	return section.SPDX(r, out)
}

// Version returns the release's version as npm spells it.
func Version(r *build.Release) string { return versions.NPM(r.Version) }

// NoteVersion is [Version], with a note if that differs from the release's, or if npm would misplace it.
func NoteVersion(r *build.Release, out *format.Result) string {
	version := Version(r)
	if version != r.Version {
		out.Report(finding.Respelled.New("the version is %s there, as npm spells it", version))
	}
	if mistake := versions.NPMsMistake(version); mistake != "" {
		out.Report(finding.OtherOrder.New("a range of versions may pass over %s, since npm %s", version, mistake))
	}

	return version
}
