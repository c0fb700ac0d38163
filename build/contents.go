package build

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/program"
	"github.com/relgen/relgen/internal/finding"
)

func (f File) inspectable() bool {
	switch {
	case f.stated.Class == "other":
		return false
	case f.Class == "archive":
		return f.Packing != ""
	}
	return f.Class == "binary" || f.Class == "other" && f.Size > 0
}

// inspect returns nil for a file that turns out to be neither archive nor program.
func (f File) inspect(ctx context.Context, in archive.Input) (*archive.Contents, error) {
	if f.Class != "other" || f.Packing != "" {
		return archive.Inspect(ctx, in)
	}
	// Whatever else such a file is, and however broken, it is only hashed.
	if header, err := new(program.Reader).Read(in.Stream, in.Size); err == nil && header.Kind == program.Executable && !archive.IsLibrary(f.Name) {
		return &archive.Contents{Bare: true, Entries: []archive.Entry{{Size: f.Size, Header: header}}}, nil
	}

	return nil, nil
}

// learn fills in what the name left out, and refuses a name that is wrong.
func (f *File) learn(c *archive.Contents) error {
	tree := layout{c.Shared}
	native := entries(c.Entries).where(func(e archive.Entry) bool {
		return isNative(e) && !archive.IsSample(tree.below(e))
	})
	if !c.Bare && f.Packing != "zip" && !strings.HasPrefix(f.Packing, "tar") { // a tar, named as a compressed program
		f.Class = "archive"
		f.Packing = "tar." + f.Packing
	} else if c.Bare && f.Class == "other" && slices.ContainsFunc(native, isExecutable) {
		f.Class = "binary"
	}

	if f.plainName && f.stated.OS == "" {
		f.OS = ""
	}
	if f.OS == "" && f.Arch == nil && len(native) == 0 && f.Class == "archive" {
		f.OS = platform.Source
	}

	if f.OS != platform.Source && len(native) > 0 {
		if err := f.learnPlatform(native, tree); err != nil {
			return err
		}
	}

	f.correct()
	f.Contents = &Contents{Folder: c.Shared, Unusual: c.Unusual, Programs: f.programs(c.Entries, tree)}

	return nil
}

func (f *File) learnPlatform(native entries, tree layout) error {
	if f.archHint && !f.agrees(native) {
		f.Arch = nil
	}

	main := func(all entries) entries { return all.prefer(isExecutable).prefer(tree.isCommand) }
	if !f.agrees(native) {
		if f.stated.statesPlatform() {
			return nil
		}
		e := main(native)[0]
		named := platformName(f.OS, f.Arch)
		built := platformName(e.OS, e.Arch)

		return finding.WrongPlatform.
			New("its name says %s, but %s is built for %s", named, cmp.Or(e.Path, "it"), built).
			WithHint(`rebuild it, or state its platform under "files" in the description`)
	}

	own := main(native.where(f.runs))
	if f.OS == "" && !slices.ContainsFunc(own, func(e archive.Entry) bool { return e.OS != own[0].OS }) {
		f.OS = own[0].OS
	}
	if f.Arch == nil && f.OS != "" {
		f.Arch = commonArch(own)
	}

	named := f.MacOSMin != ""
	for _, e := range own {
		if program.CompareMacOS(e.MacOSMin, f.MacOSMin) > 0 && !named {
			f.MacOSMin = e.MacOSMin
		}
	}

	if f.OS != "linux" {
		return nil
	}

	return f.learnLibc(own)
}

func (f *File) learnLibc(own entries) error {
	with := func(libc string) entries { return own.where(func(e archive.Entry) bool { return e.Libc == libc }) }
	f.Static = len(with("static")) == len(own)
	for _, libc := range []string{"glibc", "musl"} {
		switch needing := with(libc); {
		case len(needing) == 0:
		case f.Libc == "" || f.Libc == "static": // a name may say static of the other libraries
			f.Libc = libc
		case len(with(f.Libc)) == 0 && len(with("static")) == 0 && f.stated.Libc == "":
			return finding.WrongPlatform.
				New("its name says %s, but %s needs %s", f.Libc, cmp.Or(needing[0].Path, "it"), libc).
				WithHint(`rebuild it, or state its "libc" under "files" in the description`)
		}
	}

	if f.Static {
		f.Libc = cmp.Or(f.Libc, "static")
	}

	return nil
}

func commonArch(all entries) []string {
	all = all.prefer(func(e archive.Entry) bool { return len(e.Arch) > 0 })
	common := slices.Sorted(slices.Values(all[0].Arch))
	for _, e := range all {
		common = slices.DeleteFunc(common, func(arch string) bool { return !slices.Contains(e.Arch, arch) })
	}

	if len(common) == 0 {
		return nil
	}

	return common
}

func platformName(os string, arch []string) string {
	return strings.Trim(os+"/"+strings.Join(arch, "+"), "/")
}

// kin maps a system to another whose headers its programs may have.
var kin = map[string]string{"android": "linux", "illumos": "solaris", "solaris": "illumos", "ios": "darwin"}

// runs reports whether the entry fits all that is known of the file's platform.
func (f *File) runs(e archive.Entry) bool {
	usesELF := !slices.Contains([]string{"darwin", "ios", "windows", "aix", "plan9", "wasip1"}, f.OS)
	return (f.OS == "" || e.OS == f.OS || e.OS == kin[f.OS] || e.AnyELF && usesELF) &&
		(f.Arch == nil || len(e.Arch) == 0 || slices.ContainsFunc(e.Arch, func(arch string) bool {
			return slices.Contains(f.Arch, arch)
		}))
}

// agrees reports whether each of the file's architectures has an entry.
func (f *File) agrees(native entries) bool {
	own := native.where(f.runs)
	return len(own) > 0 && !slices.ContainsFunc(f.Arch, func(arch string) bool {
		return !slices.ContainsFunc(own, func(e archive.Entry) bool {
			return len(e.Arch) == 0 || slices.Contains(e.Arch, arch)
		})
	})
}
