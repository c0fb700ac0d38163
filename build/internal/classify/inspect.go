package classify

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/member"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// Inspection is what a look inside a file found. Each part may be empty.
type Inspection struct {
	contents    *archive.Contents
	header      program.Header // of a file that is not named as a program
	packageArch string
}

// CanInspect reports whether a look inside the file may tell more than its name.
func (f File) CanInspect() bool {
	switch {
	case f.Stated.Class == trait.Other:
		return false
	case f.Named.Class == trait.Archive || f.Class == trait.Archive:
		return f.Packing != ""
	case f.Class == trait.Installer:
		return f.Size > 0 && f.Packing == ""
	}

	return f.Class == trait.Binary || (f.Class == trait.Other && f.Size > 0)
}

// Inspect reads the file as far as it needs to.
func (f File) Inspect(ctx context.Context, in archive.Input) (found Inspection, err error) {
	if f.Packing != "" || f.Class == trait.Binary {
		found.contents, err = archive.Inspect(ctx, in)
		return found, err
	}

	// Whatever else such a file is, and however broken, it is only hashed.
	found.header, _ = new(program.Reader).ReadAt(in.At, in.Size)
	if f.Class == trait.Installer {
		found.packageArch = archive.PackageArch(ctx, in.Stream)
	} else if found.header.Kind == program.Executable && !archive.IsLibrary(f.Name) {
		entry := archive.Entry{Size: f.Size, Header: found.header}
		found.contents = &archive.Contents{Bare: true, Entries: []archive.Entry{entry}}
	}

	return found, nil
}

// InspectDeb is [File.Inspect] for a deb whose control file is wanted. It refuses a damaged one.
func InspectDeb(ctx context.Context, stream io.Reader) (found Inspection, control string, err error) {
	control, err = archive.DebControl(ctx, stream)

	return Inspection{packageArch: archive.DebArch(control)}, control, err
}

// inspectedFile weighs what a file holds against its name.
type inspectedFile struct {
	*File
	project  Project
	contents *archive.Contents
	root     archiveRoot
	native   entryList // its programs and libraries, without samples
	findings []finding.Finding
}

func (r *inspectedFile) report(f *finding.Finding) { r.findings = append(r.findings, *f.For(r.Name)) }

// Learn fills in what the name left out, and returns the warnings and notes about the file. It
// refuses a name that the contents contradict.
func (f *File) Learn(project Project, found Inspection) ([]finding.Finding, error) {
	r := inspectedFile{File: f, project: project}
	err := r.learn(found)
	return r.findings, err
}

func (r *inspectedFile) learn(found Inspection) error {
	defer r.correct()
	defer r.checkPackagedWord(found.header)

	r.learnPackage(found.packageArch)
	if found.header.Kind == program.Installer {
		r.becomeInstaller(found.header.Maker, "it is")
	}
	if found.contents == nil {
		return nil
	}

	r.contents = found.contents
	r.root = archiveRoot{folder: r.contents.Shared}
	r.native = entryList(r.contents.Entries).where(isNative).where(r.root.isShipped)

	r.learnRole()
	if r.isNativeBuild() {
		if err := r.learnPlatform(); err != nil {
			return err
		}
	}
	r.correct()

	if err := r.describeContents(); err != nil {
		return err
	}
	r.checkExecuteBits()

	return nil
}

func (f *File) isBuild() bool {
	return f.OS != trait.Source && (f.Class == trait.Archive || f.Class == trait.Binary || f.Stated.Class != "")
}

// isNativeBuild reports whether the file's compiled programs and libraries decide its platform.
func (r *inspectedFile) isNativeBuild() bool {
	return r.isBuild() && r.OS != trait.AnySystem && len(r.native) > 0
}

// learnPackage takes the architecture that a deb or an rpm states.
func (r *inspectedFile) learnPackage(stated string) {
	own, err := Platform("", stated)
	if stated == "" || err != nil { // "all" and "noarch" are no architectures
		return
	}

	if r.Arch != nil && !r.Named.ArchHint && !slices.Equal(r.Arch, own.Arch) && !r.Stated.StatesPlatform() {
		r.reportDoubt(finding.NameDisagrees, fmt.Sprintf("its name says %s, but the package is for %s", r.Arch[0], stated))
	}
	if !slices.Equal(r.Arch, own.Arch) {
		r.Arch = own.Arch
		r.Variant = own.Variant
		r.SoftFloat = own.SoftFloat
	}

	r.setReason("it is a package for " + stated)
}

func (r *inspectedFile) describeContents() error {
	census := &r.contents.Census
	r.Contents = &Contents{
		Folder:      r.contents.Shared,
		OnlyFolder:  r.contents.OnlyFolder,
		Unusual:     r.contents.Unusual,
		Manuals:     census.Paths(member.Manual),
		Completions: map[string][]string{},
		Archives:    census.Paths(member.Archive),
		Installers:  census.Paths(member.Installer),

		HasRareZipMethod: r.contents.HasRareZipMethod,
		HasLibrary:       r.hasLibrary(),
	}

	for _, file := range census.Paths(member.Completion) {
		if shell := member.Shell(file); shell != member.OtherShell {
			r.Contents.Completions[shell] = append(r.Contents.Completions[shell], file)
		}
	}

	libraries := newLibraryIndex(r.contents)
	r.Contents.Programs = r.programs(libraries)
	if r.isNativeBuild() {
		r.learnNeeds(libraries)
	}
	r.Contents.Data = r.findData()

	if libraries.steps > maxSteps {
		return finding.OverLimit.New("following its programs' libraries takes over two million steps").
			WithHint(`if that is intended, set "inspect: false" to judge files by name alone`)
	}

	return nil
}

// libraryPart matches the path of a header or a library. In the folder include, a header needs no extension.
var libraryPart = regexp.MustCompile(`(?i)(^|/)include/|\.(h|hh|hpp|hxx|a|lib|so|dylib|dll)$`)

// hasLibrary reports whether the archive holds a header, or a static or shared library.
func (r *inspectedFile) hasLibrary() bool {
	isShared := func(e archive.Entry) bool { return e.Kind == program.Library }
	others := r.contents.Census.Paths(member.Code, member.Portable, member.Data)

	return slices.ContainsFunc(r.native, isShared) || slices.ContainsFunc(others, libraryPart.MatchString)
}
