package format

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
)

// Result is what a format made, and what it has to say.
type Result struct {
	Outputs   []Output
	Obsolete  []string // paths below out that relgen wrote and that must go, with their signatures
	Findings  []finding.Finding
	Omissions []Omission
}

// Output is a file to write.
type Output struct {
	Path string // below out, with slashes
	// Destination is a constant of package destination. [Result.Add] sets it.
	Destination string
	// InPlace, if set, is the user's file to replace instead of Path.
	InPlace string
	Data    []byte
	Scratch string // a scratch file that holds the content instead of Data
	Signed  bool
	Listed  bool // the hash files cover it
}

// Omission is a built file that the format does not use. All omissions of one
// reason, by any format, become one note.
type Omission struct {
	File   string
	Reason string
	Detail string // stands for Reason if that has no other omission
}

// Add adds outputs that are meant to go to one destination.
func (r *Result) Add(destination string, outputs ...Output) {
	for _, o := range outputs {
		o.Destination = destination
		r.Outputs = append(r.Outputs, o)
	}
}

// Retire marks as obsolete the files of a folder below out that have one of
// relgen's names and are not among the outputs.
func (r *Result) Retire(out, folder string, names *regexp.Regexp) {
	entries, _ := os.ReadDir(filepath.Join(out, folder)) // a new folder has nothing old
	for _, entry := range entries {
		file := path.Join(folder, entry.Name())
		isOutput := slices.ContainsFunc(r.Outputs, func(o Output) bool { return strings.EqualFold(o.Path, file) })
		if names.MatchString(entry.Name()) && !entry.IsDir() && !isOutput {
			r.Obsolete = append(r.Obsolete, file)
		}
	}
}

// Report adds a warning or a note.
func (r *Result) Report(f *finding.Finding) { r.Findings = append(r.Findings, *f) }

// LeaveOut says why the format does not use a file. The reason must read well
// after any number of names.
func (r *Result) LeaveOut(f build.File, reason string) {
	r.Omissions = append(r.Omissions, Omission{File: f.Name, Reason: reason})
}

// Nothing is the error of a format that could use no file.
func Nothing(format, wanted string) error {
	return finding.NothingToPublish.New("%s has nothing to publish: it needs %s", format, wanted).
		WithHint(`run "relgen scan" to see what was detected, and correct it under "files" or turn the format off`)
}
