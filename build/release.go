// Package build turns a description and a folder of built files into a
// [Release], in two steps: [Survey] goes by names alone, and [Release.Read]
// hashes the files and looks inside them.
//
// An error's text may end in a line that starts with "hint:". Several errors
// are joined with [errors.Join].
//
// Start at [Survey], which takes the steps in order. Each step has a package under
// internal. [Load] takes only the first step.
package build

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/yamldoc"
)

// Release is all that is known of one release. Callers must not change it.
type Release struct {
	Name string
	// Version has no leading v. It and Tag are empty when no source gives
	// them: see [Release.NeedVersion].
	Version, Tag string
	// Prerelease is set for a version that users do not get unless they ask for it.
	Prerelease bool
	// TagGuess is a note for a run whose links use Tag, if that is only a guess.
	TagGuess   *Finding
	Date       string    // as 2006-01-02
	SourceDate time.Time // from SOURCE_DATE_EPOCH, or zero

	DisplayName, Summary, Description, License string
	Homepage, Repository                       string
	Authors, Bins                              []string
	Keywords                                   []string
	InstallNotes                               string
	Test                                       []string // a command of the release, and its arguments
	// Host is the kind of the repository's server, if the description states it: github, gitlab or gitea.
	Host string
	// SPDX is License in SPDX's spelling, or empty if it is no SPDX expression.
	SPDX string

	Dist, Out string
	Inspect   bool   // whether files may be unpacked
	Files     []File // in byte order of their names

	Allow    []string // the codes of the warnings that are meant
	Findings []Finding
	Warnings []string // the text of the findings that are warnings

	descriptionFile string
	stated          description.Description // its values, with those of the options
	document        *yamldoc.Document
	folder          string
	goReleaser      *goreleaser.Folder
	downloadURL     string
	noVersion       error
	noDist          error
	signatures      []File // in dist; they are not listed, but are searched for private keys
	nested          []File // the builds in subfolders that no glob reaches
}

// Reporting returns the release with further findings.
func (r *Release) Reporting(findings ...Finding) *Release {
	next := *r
	next.report(findings...)

	return &next
}

// report adds findings, and joins those of one cause.
func (r *Release) report(findings ...Finding) {
	r.Findings = finding.Allow(finding.Merge(slices.Concat(r.Findings, findings)), r.Allow)
	r.Warnings = finding.Texts(r.Findings, finding.Warning)
}

// Errorf returns an error placed at a key of the description, written as
// "formats.xpm.name" or "files[0].match". It returns nil if [Survey] has
// already refused that key's value.
func (r *Release) Errorf(key, format string, args ...any) error {
	if r.document == nil {
		return fmt.Errorf(format, args...)
	}
	return r.document.Errorf(key, format, args...)
}

// Refused reports whether [Survey] has refused the value of a key, which then
// needs no further error.
func (r *Release) Refused(key string) bool { return r.document != nil && r.document.Refused(key) }

// Has reports whether the description has a key, with any value.
func (r *Release) Has(key string) bool { return r.document != nil && r.document.Has(key) }

// Path resolves a path that is written in the description.
func (r *Release) Path(path string) string {
	path = filepath.FromSlash(path)
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(r.folder, path)
}

// NeedVersion says why there is no version, or returns nil.
func (r *Release) NeedVersion() error { return r.noVersion }
