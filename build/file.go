package build

import (
	"errors"
	"io/fs"
	"os"

	"github.com/relgen/relgen/build/internal/classify"
	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
)

// File is a built file. A value that is unknown is empty.
type File struct {
	Name string // as published, without a folder
	Path string
	Size int64

	Class   string   // archive, installer, volume, binary or other
	OS      string   // Go's name, "source", or "any"
	Arch    []string // Go's names
	Libc    string   // glibc, musl, static, msvc, mingw or gnullvm
	Static  bool     // its programs need no C library, whatever Libc says
	Variant string   // such as v7 for arm, or v3 for amd64
	// Edition tells a build from the plain one, as cuda12 does, or names another product. It is empty
	// for a plain build.
	Edition    string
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

	// Control is the control file of a deb, if [Reading] has asked for it.
	Control string

	relative string // to dist, with slashes
	info     fs.FileInfo
	named    platform.Name
	stated   description.Correction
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

// Platform reads an operating system and an architecture in any common
// spelling into the OS, Arch and Variant of a file. Either may be empty.
func Platform(os, arch string) (f File, err error) {
	classified, err := classify.Platform(os, arch)
	f.adopt(classified)
	return f, err
}

func fileOf(listed dist.File) File {
	f := File{Name: listed.Name, Path: listed.Path, relative: listed.Relative, info: listed.Info}
	if listed.Info != nil {
		f.Size = listed.Info.Size()
	}
	return f
}

// classified returns the file as package classify takes it.
func (f File) classified() classify.File {
	return classify.File{
		Name:       f.Name,
		Size:       f.Size,
		Class:      f.Class,
		OS:         f.OS,
		Arch:       f.Arch,
		Libc:       f.Libc,
		Static:     f.Static,
		Variant:    f.Variant,
		SoftFloat:  f.SoftFloat,
		MacOSMin:   f.MacOSMin,
		Deprecated: f.Deprecated,
		Installer:  f.Installer,
		Packing:    f.Packing,
		Evidence:   classify.Evidence(f.Evidence),
		Named:      f.named,
		Stated:     f.stated,
	}
}

// adopt takes over what package classify has decided.
func (f *File) adopt(c classify.File) {
	f.Class = c.Class
	f.OS = c.OS
	f.Arch = c.Arch
	f.Libc = c.Libc
	f.Static = c.Static
	f.Variant = c.Variant
	f.SoftFloat = c.SoftFloat
	f.MacOSMin = c.MacOSMin
	f.Deprecated = c.Deprecated
	f.Installer = c.Installer
	f.Packing = c.Packing
	f.Needs = Needs(c.Needs)
	f.Evidence = Evidence(c.Evidence)
	f.Contents = contentsOf(c.Contents)
	f.named = c.Named
	f.stated = c.Stated
}
