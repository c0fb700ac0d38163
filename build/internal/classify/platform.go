package classify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

// otherByteOrder has the architectures whose name Node or uname uses for both orders.
var otherByteOrder = map[string]string{"ppc64": "ppc64le", "mips": "mipsle", "mips64": "mips64le"}

func (r *inspectedFile) learnPlatform() error {
	if !r.agrees(r.native) {
		r.reconsiderArch()
	}
	if !r.agrees(r.native) && r.Stated.StatesPlatform() {
		return nil
	}
	if !r.agrees(r.native) {
		e := r.root.essential(r.native)[0]
		named := platformName(r.OS, r.Named.Arch)
		built := platformName(e.OS, e.Arch)

		return finding.WrongPlatform.
			New("its name says %s, but %s is built for %s", named, cmp.Or(e.Path, "it"), built).
			WithHint(`rebuild it, or state its platform under "files" in the description`)
	}

	own := r.root.essential(r.native.where(r.runs))
	if r.OS == "" && !slices.ContainsFunc(own, func(e archive.Entry) bool { return e.OS != own[0].OS }) {
		r.OS = own[0].OS
	}
	if r.Arch == nil && r.OS != "" {
		r.Arch = commonArch(own)
	}
	r.checkBits()

	// Whatever a command may run or load counts for the oldest macOS.
	if r.MacOSMin == "" {
		for _, e := range r.native.where(r.runs) {
			r.MacOSMin = versions.MaxNumbers(r.MacOSMin, e.MacOSMin)
		}
	}
	if r.OS != trait.Linux {
		return nil
	}

	if trait.ExtensionOf(r.Name) == ".appimage" {
		return nil // it only mounts the real program, whose C library cannot be seen
	}

	// A static command needs the C library of a helper that it may run.
	isDynamic := func(e archive.Entry) bool { return e.Libc != trait.Static }
	if r.Libc != trait.Musl && !slices.ContainsFunc(own, isDynamic) {
		own = r.native.where(r.runs).where(isExecutable).prefer(isDynamic)
	}

	return r.learnLibc(own)
}

// reconsiderArch gives up an architecture that the name only suggests.
func (r *inspectedFile) reconsiderArch() {
	switch {
	case r.Named.ArchHint:
		r.Arch = nil
	case len(r.Arch) == 1 && len(r.Stated.Arch) == 0 && otherByteOrder[r.Arch[0]] != "":
		r.Arch = []string{otherByteOrder[r.Arch[0]]}
	}
}

func (r *inspectedFile) checkBits() {
	if r.Named.Bits == 0 || len(r.Arch) != 1 {
		return
	}

	bits := 32
	if strings.Contains(r.Arch[0], "64") || r.Arch[0] == "s390x" {
		bits = 64
	}
	if bits != r.Named.Bits {
		problem := fmt.Sprintf("its name says %d-bit, but its programs are %d-bit, so it counts as %s",
			r.Named.Bits, bits, platformName(r.OS, r.Arch))
		r.reportDoubt(finding.NameDisagrees, problem)
	}
}

func (f *File) learnLibc(own entryList) error {
	with := func(name string) entryList { return own.where(func(e archive.Entry) bool { return e.Libc == name }) }
	f.Static = len(with(trait.Static)) == len(own)

	for _, name := range []string{trait.Glibc, trait.Musl} {
		needing := with(name)
		if len(needing) == 0 {
			continue
		}

		switch {
		case f.Libc == "" || f.Libc == trait.Static: // a name may say static of the other libraries
			f.Libc = name
		case len(with(f.Libc)) == 0 && len(with(trait.Static)) == 0 && f.Stated.Libc == "":
			return finding.WrongPlatform.
				New("its name says %s, but %s needs %s", f.Libc, cmp.Or(needing[0].Path, "it"), name).
				WithHint(`rebuild it, or state its "libc" under "files" in the description`)
		}
	}

	if f.Static {
		f.Libc = cmp.Or(f.Libc, trait.Static)
	}

	return nil
}

func commonArch(all entryList) []string {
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

func usesELF(os string) bool {
	return !slices.Contains([]string{trait.MacOS, trait.IOS, trait.Windows, trait.AIX, trait.Plan9, trait.WASI}, os)
}

// runsOn reports whether an entry fits a system and some of the architectures.
// What is empty fits all.
func runsOn(e archive.Entry, os string, architectures []string) bool {
	has := func(arch string) bool { return slices.Contains(architectures, arch) }
	fitsOS := os == "" || e.OS == os || e.OS == relatedSystems[os] || (e.AnyELF && usesELF(os))
	fitsArch := len(architectures) == 0 || len(e.Arch) == 0 || slices.ContainsFunc(e.Arch, has)

	return fitsOS && fitsArch
}

// runs reports whether the entry fits all that is known of the file's platform.
func (f *File) runs(e archive.Entry) bool { return runsOn(e, f.OS, f.Arch) }

// agrees reports whether each of the file's architectures has an entry.
func (f *File) agrees(native entryList) bool {
	for _, arch := range f.Arch {
		if !slices.ContainsFunc(native, func(e archive.Entry) bool { return runsOn(e, f.OS, []string{arch}) }) {
			return false
		}
	}

	return slices.ContainsFunc(native, f.runs)
}

// relatedSystems maps a system to another whose headers its programs may have.
var relatedSystems = map[string]string{
	trait.Android: trait.Linux,
	trait.Illumos: trait.Solaris,
	trait.Solaris: trait.Illumos,
	trait.IOS:     trait.MacOS,
}
