package format

import (
	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
)

// Result is what a format made, and what it has to say.
type Result struct {
	Outputs  []Output
	Obsolete []string // paths below out that relgen wrote and that must go, with their signatures
	// Exclusive are globs below out that users upload by, so they should match only this run's
	// outputs. The project's older files that match are removed.
	Exclusive []string
	Findings  []finding.Finding
	Omissions []Omission
}

// Output is a file to write.
type Output struct {
	Path string // below out, with slashes
	// Set, Role, Package and Links go into the record, as a [record.Purpose]. [Result.Add] fills Set.
	Set     record.Set
	Role    record.Role
	Package string
	Links   []record.Link
	// InPlace, if set, is the user's file to replace instead of Path.
	InPlace string
	Data    []byte
	Scratch string // a scratch file that holds the content instead of Data
	Signed  bool
	Listed  bool // the hash files cover it
	// ClearSigned, if set, is the path at which the OpenPGP signer writes Data with its signature around it.
	ClearSigned string
	// IsNamed is set where the description names the path, which allows relgen to replace what is there.
	IsNamed bool
	// IsShared is set for a file that keeps what other projects have added to it.
	IsShared bool
}

// Purpose returns what the record states of the output.
func (o Output) Purpose() record.Purpose {
	return record.Purpose{Set: o.Set, Role: o.Role, Package: o.Package, Links: o.Links}
}

// Omission is a built file that the format does not use. All omissions of one
// reason, by any format, become one note.
type Omission struct {
	File   string
	Reason string
	Detail string // stands for Reason if that has no other omission
}

// Add adds outputs that belong to one set.
func (r *Result) Add(set record.Set, outputs ...Output) {
	for _, o := range outputs {
		o.Set = set
		r.Outputs = append(r.Outputs, o)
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
