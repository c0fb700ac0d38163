// Package build turns a description and a folder of built files into a
// [Release], in two steps: [Survey] goes by names alone, and [Release.Read]
// hashes the files and looks inside them.
//
// An error's text may end in a line that starts with "hint:". Several errors
// are joined with [errors.Join].
package build

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"github.com/relgen/relgen/build/internal/yamldoc"
	"github.com/relgen/relgen/internal/finding"
)

// Release is all that is known of one release. Callers must not change it.
type Release struct {
	Name string
	// Version has no leading v. It and Tag are empty when no source gives
	// them: see [Release.NeedVersion].
	Version, Tag string
	Date         string    // as 2006-01-02
	SourceDate   time.Time // from SOURCE_DATE_EPOCH, or zero

	DisplayName, Summary, Description, License string
	Homepage, Repository                       string
	Authors, Bins                              []string

	Dist, Out string
	Inspect   bool   // whether files may be unpacked
	Files     []File // in byte order of their names

	Allow    []string // the codes of the warnings that are meant
	Findings []Finding
	Warnings []string // the text of the findings that are warnings

	document    *yamldoc.Document
	folder      string
	downloadURL string
	noVersion   error
	noDist      error
}

// Finding is an error, a warning or a note, with a stable Code, a Level, a
// Message, a Hint and the Files concerned. Errors wrap a pointer to one.
type Finding = finding.Finding

// report adds findings, and joins those of one cause.
func (r *Release) report(findings ...Finding) {
	r.Findings = finding.Allow(finding.Merge(slices.Concat(r.Findings, findings)), r.Allow)
	r.Warnings = finding.Texts(r.Findings, finding.Warning)
}

// File is a built file. A value that is unknown is empty.
type File struct {
	Name string // as published, without a folder
	Path string
	Size int64

	Class      string   // archive, installer, volume, binary or other
	OS         string   // Go's name, or "source"
	Arch       []string // Go's names
	Libc       string   // glibc, musl, static, msvc, mingw or gnullvm
	Static     bool     // its programs need no C library, whatever Libc says
	Variant    string   // such as v7 for arm, or v3 for amd64
	SoftFloat  bool
	MacOSMin   string // as major.minor
	Deprecated string

	// Packing is zip, tar, a compression (gz, xz, zst, bz2) or "tar." and a
	// compression.
	Packing  string
	Sums     map[Algorithm]string // in hexadecimal
	Contents *Contents            // nil unless the file was inspected

	relative  string // to dist, with slashes
	info      fs.FileInfo
	archHint  bool // Arch is only suggested by the name
	plainName bool // the name is no more than project and version
	command   string
	stated    correction
}

// Contents is what an archive or a bare program holds.
type Contents struct {
	Folder   string    // the folders that all members lie in, as "a/b"
	Programs []Program // those that can run on the file's platform
	// Unusual names a feature that simple unpackers lack, such as "hard links".
	Unusual string
}

// Program is a member that can be run. For a link, all but Path and Name
// describe its target.
type Program struct {
	Path       string // empty for a bare program
	Name       string // without folder and .exe
	Index      int    // as in [Member]
	Size       int64
	Executable bool // it has an execute bit
	Script     bool
	Command    bool // it stands where users look for commands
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

// ErrNoFiles marks a folder that could be listed, and has nothing to publish.
var ErrNoFiles = errors.New("no release files")

// NeedFiles says why the built files are missing or incomplete, or returns nil.
func (r *Release) NeedFiles() error {
	if r.noDist == nil && len(r.Files) == 0 {
		return finding.NoFiles.New("%s holds %w", r.Dist, ErrNoFiles).
			WithHint(`build first, or check "dist", "include" and "exclude"; subfolders need a glob such as "**"`)
	}
	return r.noDist
}

// Without returns the release less the files that drop reports.
func (r *Release) Without(drop func(File) bool) *Release {
	rest := *r
	rest.Files = slices.DeleteFunc(slices.Clone(r.Files), drop)
	return &rest
}
