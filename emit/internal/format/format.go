// Package format is the contract between emit and its formats, with the
// helpers that several formats share.
package format

import (
	"context"
	"regexp"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/finding"
)

// Format is a section under "formats", filled from the description. A format
// never writes to out, signs, prints or imports another format.
type Format interface {
	// Claims tells the format's outputs from built files. It is also called
	// on an empty section, for the outputs of earlier runs.
	Claims(*build.Release) []Claim
	// Plan checks the section and says what to read. It opens no built file,
	// and returns all the errors that it finds.
	Plan(*build.Release) (Plan, error)
	// Render adds the outputs to the job.
	Render(context.Context, *Job) error
}

// Checker is a format that can find and verify its manifests in a folder.
type Checker interface {
	Check(context.Context, *verify.Folder)
}

// Plan is what a format needs.
type Plan struct {
	Files      bool // at least one built file
	Contents   bool
	Algorithms []build.Algorithm
	Requires   string     // another format to turn on
	HashFiles  []HashFile // those that this format will write
	Inputs     []string   // further files that it reads, which no output may replace
}

// HashFile is a list of digests among the outputs.
type HashFile struct {
	Name       string
	Algorithm  build.Algorithm
	Deprecated string
}

// Claim recognizes outputs by their path below out.
type Claim struct {
	Path *regexp.Regexp
	// Content is set where the user chooses the name, and a built file could
	// have it too. It sees the start of the file.
	Content func([]byte) bool
}

// Claims makes claims of regular expressions for whole paths.
func Claims(patterns ...string) []Claim {
	var all []Claim
	for _, pattern := range patterns {
		all = append(all, Claim{Path: regexp.MustCompile("^(?:" + pattern + ")$")})
	}
	return all
}

// Need returns an error if value, which the named format takes from a
// top-level key, is empty.
func Need(r *build.Release, format, key, value, example string) error {
	if value != "" || r.Refused(key) {
		return nil
	}
	return finding.MissingKey.New("%s needs the key %q", format, key).
		WithHint("add a line such as `%s: %s` at the top level", key, example).
		At(r, "formats."+format)
}

// NeedContents is the error of a format that cannot work by names alone.
func NeedContents(r *build.Release, format string) error {
	if r.Inspect {
		return nil
	}
	return finding.BadValue.New(`%s repacks what the archives hold, which "inspect: false" forbids`, format).
		WithHint("remove one of the two").
		At(r, "inspect")
}
