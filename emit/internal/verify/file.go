package verify

import (
	"fmt"
	"path"
	"path/filepath"
	"sync"

	"github.com/relgen/relgen/internal/finding"
)

// File is all that a verification knows of one file.
type File struct {
	// Name is its path below the folder, with slashes.
	Name string
	Role Role

	path           string
	folder         *Folder
	isListed       bool // it was found in the folders
	isChosen       bool // the user has named it
	mayLeadOutside bool // as a link

	reaching    sync.Once
	unreachable error
	head        []byte // nil unless it is kept

	listsHashes     bool
	isSignature     bool // by its content
	hasUnsignedText bool // around its clear-signed part
	isRecorded      bool // a record lists it as an output
	isOnlyRecorded  bool // and no other manifest has its hash
	// isLeftover is set for an output of an earlier release. What it names may be gone or replaced.
	isLeftover bool

	hashes      []*listedHash // what manifests state of its content
	requiredBy  []*File       // the manifests that name it, and leave its hash to another
	signatures  []*signature  // of its content
	inspections []inspection
	problem     string // the first one
}

// Role is what the formats have found a file to be. A file without any counts as a built one.
type Role struct {
	// IsManifest is set for a file that describes others. One without NeedsSignature is still
	// refused if nothing signed covers what it names.
	IsManifest, NeedsSignature bool
	// IsOutput is set for a further file of a format, which has no signature of its own.
	IsOutput bool
	// HasNoDetachedSignature is set for an output that goes where no signature can lie beside it, such as a
	// formula or a wheel.
	HasNoDetachedSignature bool
	// OnlySigner is set for a manifest whose client knows one kind of signature. No other kind is asked of it.
	OnlySigner string
	// IsSignedThroughOther is set for a manifest that has no signature, since a signed one states its hash.
	IsSignedThroughOther bool
	// IsOptional is set for an output that may be missing, since another file holds the same.
	IsOptional bool
}

// MarkManifest notes that the file describes others.
func (f *File) MarkManifest(needsSignature bool) {
	f.Role.IsManifest = true
	f.Role.NeedsSignature = f.Role.NeedsSignature || needsSignature
}

// MarkNoDetachedSignature notes that the file is an output that goes where no signature can lie beside it.
func (f *File) MarkNoDetachedSignature() {
	f.Role.IsOutput = true
	f.Role.HasNoDetachedSignature = true
}

// Exists reports whether the file was found in the folders.
func (f *File) Exists() bool { return f.isListed }

// HasListedHash reports whether any manifest so far states the file's hash.
func (f *File) HasListedHash() bool { return len(f.hashes) > 0 }

// Base is the file's name without its folders.
func (f *File) Base() string { return filepath.Base(f.path) }

// Folders returns the names of the folder that the file lies in, and of the one above that.
func (f *File) Folders() (own, above string) {
	folder := filepath.Dir(f.path)
	return filepath.Base(folder), filepath.Base(filepath.Dir(folder))
}

// Neighbor returns the file at a path from this one's folder, whether it is there or not.
func (f *File) Neighbor(name string) *File { return f.folder.File(path.Join(path.Dir(f.Name), name)) }

// Fail reports a problem with the file, which then vouches for nothing.
func (f *File) Fail(format string, args ...any) {
	if f.problem == "" {
		f.problem = shorten(fmt.Sprintf(format, args...))
	}
	// Where the user has named files, only the problems that bear on those are shown, at the end.
	if f.folder.isWhole() {
		f.folder.result.fail(f.Name, format, args...)
	}
}

func (f *File) warn(warning *finding.Finding) {
	f.folder.result.Findings = append(f.folder.result.Findings, *warning.For(f.Name))
}
