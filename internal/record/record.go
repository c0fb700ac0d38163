// Package record is the file in which a run of emit states what it wrote. With it, emit knows its
// own files, verify has a chain to each, and publish knows what each is for.
//
// Start at [Record] and [Purpose]. read.go loads the records of a folder, which are untrusted input.
package record

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

const (
	// FormatVersion rises only with a change that an older relgen would misread.
	FormatVersion = 1
	// Folder holds the records, below out.
	Folder = ".relgen"
	// Format stands for a record itself, where an output has the name of its format.
	Format = "record"
	// BuiltFormat stands there for a built file.
	BuiltFormat = "artifacts"
)

// Record states one release.
type Record struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"`
	Version       string `json:"version"`
	Tag           string `json:"tag"`
	Prerelease    bool   `json:"prerelease"`
	// IsVersionDescribed is set where the version is the one that the description states.
	IsVersionDescribed bool `json:"version_from_description,omitempty"`
	// Sequence rises when a release is written after one with a higher version. See [Compare].
	Sequence int      `json:"sequence,omitempty"`
	Signers  []string `json:"signers"`
	Built    []File   `json:"built"`
	Outputs  []File   `json:"outputs"`
}

// File is a built file or an output.
type File struct {
	// Path starts from dist for a built file, and from out for an output. It has slashes.
	Path string `json:"path"`
	// Name is what a built file is published as.
	Name   string `json:"name,omitempty"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
	Format string `json:"format"`
	// Destination is that of the set. An older relgen goes by it.
	Destination string `json:"destination"`
	Purpose
	// IsShared is set for a file that other projects in the same folder add to.
	IsShared bool `json:"shared,omitempty"`
	// Signatures are the paths of its signatures, from out. They have no hashes here, since they
	// differ from run to run.
	Signatures []string `json:"signatures,omitempty"`
}

// Path is where the record lies below out.
func (r Record) Path() string {
	return Folder + "/" + strings.TrimSuffix(r.Name+"-"+r.Version, "-") + ".json"
}

// Title names the release for people.
func (r Record) Title() string { return strings.TrimSpace(r.Name + " " + r.Version) }

// Files lists the built files, and then the outputs.
func (r Record) Files() []File { return slices.Concat(r.Built, r.Outputs) }

// Encode returns the file's content, which depends on nothing but the record.
func (r Record) Encode() ([]byte, error) {
	byPath := func(a, b File) int { return strings.Compare(a.Path, b.Path) }
	r.FormatVersion = FormatVersion
	r.Signers = append([]string{}, r.Signers...)
	r.Built = append([]File{}, slices.SortedFunc(slices.Values(r.Built), byPath)...)
	r.Outputs = append([]File{}, slices.SortedFunc(slices.Values(r.Outputs), byPath)...)
	r.tidyLinks()

	return text.JSON(r)
}

// Compare orders two records of a project by when they were written. A record holds no clock time,
// so the higher version counts as the later one, unless the sequence says otherwise.
func Compare(a, b Record) int {
	return cmp.Or(
		cmp.Compare(a.Sequence, b.Sequence),
		versions.Compare(a.Version, b.Version),
		strings.Compare(a.Version, b.Version),
	)
}

// ComeAfter gives the record the lowest sequence that puts it after the project's other releases.
func (r *Record) ComeAfter(others []Record) {
	for _, other := range others {
		if other.Name != r.Name || other.Version == r.Version {
			continue
		}

		r.Sequence = max(r.Sequence, other.Sequence)
		if Compare(*r, other) < 0 {
			r.Sequence++
		}
	}
}
