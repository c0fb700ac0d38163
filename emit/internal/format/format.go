// Package format is the contract between emit and its formats.
//
// Start at [Format]. It is given an [Input], and returns a [Result].
package format

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/record"
)

// Format is a section under "formats", filled from the description. A format
// never writes to out, signs, prints or imports another format.
type Format interface {
	// OutputPatterns tells the format's outputs from built files. It is also called
	// on an empty section, for the outputs of earlier runs.
	OutputPatterns(*build.Release) []OutputPattern
	// Plan checks the section and says what to read. It opens no built file,
	// and returns all the errors that it finds.
	Plan(*build.Release) (Plan, error)
	// Render makes the outputs. It changes nothing that it is given, so formats may
	// run side by side. With an error, the result still holds the findings so far.
	Render(context.Context, Input) (Result, error)
}

// Recognizer is a format that knows its own outputs by their content. Only a format that is older than the
// record needs to, since nothing else tells of the releases that it wrote then.
type Recognizer interface {
	// Wrote reports whether a file in out shows that this format wrote it for this project.
	Wrote(r *build.Release, file string) bool
}

// Recognizes reports whether a format is a [Recognizer], and knows a file as its own.
func Recognizes(f Format, r *build.Release, file string) bool {
	recognizer, canRecognize := f.(Recognizer)

	return canRecognize && recognizer.Wrote(r, file)
}

// Plan is what a format needs.
type Plan struct {
	Files      bool // at least one built file
	Contents   bool
	Tag        bool // it uses the tag other than through the download URL
	Algorithms []build.Algorithm
	Requires   string     // another format to turn on
	HashFiles  []HashFile // those that this format will write, after all others have rendered
	Inputs     []string   // further files that it reads, which no output may replace
	// NameKey is the key of the section that names the outputs, if there is one.
	NameKey string
	Install Install
	// Repacks, if not nil, foresees by its name whether a file will be repacked. It is then unpacked only once.
	Repacks func(build.File) bool
	// DeflatesAll is set where all members of such a file go into a gzip or zip archive.
	DeflatesAll bool
	// Control, if not nil, chooses the debs whose control files it needs.
	Control func(build.File) bool
}

// Install is what users type to install from a format, for the download page. It may be empty.
type Install struct {
	Title      string
	Commands   []string
	Links      []record.Link // those in the commands
	MissingKey string        // the key without which there are no commands
	// IsStableOnly is set where the commands give the latest full release, whichever this one is.
	IsStableOnly bool
	// Complete, if not nil, returns the commands in their place, where they depend on what the files hold.
	Complete func(*build.Release) []string
	ListLast bool // it comes after the others
}

// HashFile is a list of digests among the outputs.
type HashFile struct {
	Name       string
	Algorithm  build.Algorithm
	Deprecated string
}

// OutputPattern recognizes outputs by their path below out.
type OutputPattern struct {
	Path *regexp.Regexp
	// Content is set where the user chooses the name, and a built file could
	// have it too. It sees the start of the file.
	Content func([]byte) bool
	// OnlyWhenOn is set where built files had such paths before the format
	// existed. While it is off, only Content can recognize a file.
	OnlyWhenOn bool
}

// Patterns makes output patterns of regular expressions for whole paths.
func Patterns(patterns ...string) []OutputPattern {
	var all []OutputPattern
	for _, pattern := range patterns {
		all = append(all, OutputPattern{Path: regexp.MustCompile("^(?:" + pattern + ")$")})
	}

	return all
}

// PatternsWhenOn is [Patterns] with OnlyWhenOn.
func PatternsWhenOn(patterns ...string) []OutputPattern {
	all := Patterns(patterns...)
	for i := range all {
		all[i].OnlyWhenOn = true
	}

	return all
}

// StartHas reports whether the start of a file holds all of the marks.
func StartHas(file string, marks ...string) bool {
	start := string(disk.Head(file))

	return !slices.ContainsFunc(marks, func(mark string) bool { return !strings.Contains(start, mark) })
}
