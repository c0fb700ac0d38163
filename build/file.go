package build

import (
	"errors"
	"io/fs"
	"os"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
)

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
	// Installer is what made a Windows installer: nsis, inno, burn, msi, or exe for any other.
	Installer string
	Needs     // of all its programs
	Evidence  Evidence

	// Packing is zip, tar, a compression (gz, xz, zst, bz2) or "tar." and a
	// compression.
	Packing  string
	Sums     map[Algorithm]string // in hexadecimal
	Contents *Contents            // nil unless the file was inspected

	relative string // to dist, with slashes
	info     fs.FileInfo
	named    platform.Name
	stated   correction
}

// Evidence is what a file's class and platform rest on.
type Evidence struct {
	Reason string // for people
	// Doubt is set where name and content disagree, or nothing decides. The
	// file then loses a slot to any other.
	Doubt string

	// NamesPlatform and NamesLibc say what the name or the description states.
	// Sources count as a platform.
	NamesPlatform, NamesLibc bool
	OtherVersion             bool // the name carries another version than the release's
}

// Needs are what programs load when they run, directly or through the archive's libraries.
type Needs struct {
	Libraries []string // the paths of the archive's own, with the links on the way
	System    []string // the names of the others
	Versions  []string // those asked of the others' symbols, such as GLIBCXX_3.4.29
	GlibcMin  string   // as major.minor
}

// Contents is what an archive or a bare program holds. Paths are from the archive's top.
type Contents struct {
	Folder   string    // the folders that all members lie in, as "a/b"
	Programs []Program // those that can run on the file's platform
	// OnlyFolder is set if the top holds one folder, and beside it only hidden entries.
	OnlyFolder string
	// Unusual names a feature that simple unpackers lack, such as "hard links".
	Unusual string

	Manuals     []string
	Completions map[string][]string // by shell: bash, zsh or fish
	Archives    []string
	Installers  []string
	// Data is a member that the commands may read or load, if there is any.
	// Documents, manuals and completions are none.
	Data string
}

// Program is a member that can be run. For a link, all but Path and Name
// describe its target.
type Program struct {
	Path string // empty for a bare program
	// Name is without folder and .exe, and without a platform as in hello-linux-amd64.
	Name       string
	Index      int // as in [Member]
	Size       int64
	Executable bool // it has an execute bit
	Script     bool
	IsLink     bool   // a symbolic one
	Command    bool   // it stands where users look for commands
	Needs      *Needs // nil for a script
}

// Unchanged returns an error if the file is no longer as it was listed.
func (f File) Unchanged() error {
	if f.info == nil {
		return nil
	}

	now, err := os.Stat(f.Path)
	if err == nil && os.SameFile(f.info, now) && now.Size() == f.Size && now.ModTime().Equal(f.info.ModTime()) {
		return nil
	}

	return finding.FileChanged.New("%s: the file changed while it was read", f.Path).
		WithHint("let the build finish before relgen starts")
}

// explain says which file an error is about.
func (f File) explain(err error) error {
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok && unreadable.Path == f.Path {
		return finding.Unreadable.New("%s: cannot be read: %w", f.Path, unreadable.Err).
			WithHint(`check its permissions, or leave it out with "exclude"`)
	}

	return finding.InFile(f.Name, err)
}
