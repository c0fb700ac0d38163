// Package emitted reads a release as emit has left it on disk, and checks it against its record and the keys.
//
// Start at [Find] and [Release.Check]. complete.go serves the records of an older relgen, and published.go a record
// that comes from the release page.
package emitted

import (
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
)

// Release is a record, with the folders that its paths start from.
type Release struct {
	record.Record
	text      []byte // of the record, as it was read
	dist, out string
}

// Find returns a project's release in out. The version may be empty if out holds only one.
func Find(dist, out, name, version string) (Release, error) {
	stated, err := findRecord(out, name, version)
	if err != nil {
		return Release{}, err
	}

	// The record is read once more, so that what counts is the very text whose signatures are checked.
	r := Release{dist: dist, out: out}
	file := r.inOut(stated.Path())
	if r.text, err = disk.ReadStart(file, record.MaxSize); err == nil {
		r.Record, err = record.Decode(filepath.Base(file), r.text)
	}
	if err != nil {
		return Release{}, finding.FileChanged.New("it has changed while it was read: %w", err).For(file)
	}

	r.complete()

	return r, nil
}

// Sets lists those that the record has files of, in the order of their names.
func (r Release) Sets() (sets []record.Set) {
	for _, f := range r.Files() {
		sets = append(sets, f.Set)
	}
	slices.Sort(sets)

	return slices.Compact(sets)
}

// Has reports whether the record lists a file of a set.
func (r Release) Has(set record.Set) bool { return slices.Contains(r.Sets(), set) }

// inOut returns the place of an output, which is "" for a release that is not on disk.
func (r Release) inOut(path string) string {
	if r.out == "" {
		return ""
	}

	return filepath.Join(r.out, filepath.FromSlash(path))
}

func findRecord(out, name, version string) (record.Record, error) {
	all, err := record.ReadAll(out)
	if err != nil {
		return record.Record{}, err
	}

	all = slices.DeleteFunc(all, func(r record.Record) bool { return r.Name != name })
	var held []string
	for _, r := range all {
		if r.Version == version || (version == "" && len(all) == 1) {
			return r, nil
		}
		held = append(held, r.Version)
	}

	switch {
	case len(all) == 0:
		return record.Record{}, finding.NoRecord.New("%s has no record of %s", filepath.Join(out, record.Folder), name).
			WithHint(`run relgen emit first; upload-artifact drops that hidden folder without "include-hidden-files: true"`)
	case version == "":
		return record.Record{}, finding.NoVersion.New("%s has records of the versions %s", out, finding.List(held)).
			WithHint("choose one with --version")
	}

	const problem = "%s has no record of version %s, only of %s"

	return record.Record{}, finding.NoRecord.New(problem, out, version, finding.List(held)).
		WithHint("run relgen emit for that version first")
}
