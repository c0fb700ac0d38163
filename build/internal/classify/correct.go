package classify

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/trait"
)

// correct replaces what was detected with what the description states.
func (f *File) correct() {
	c := f.Stated
	if len(c.Arch) > 0 {
		before := f.Arch
		level := ""
		f.Arch = nil
		f.Named.ArchHint = false
		for _, each := range c.Arch {
			arch, v, _ := strings.Cut(string(each), "/")
			f.Arch = append(f.Arch, platform.Expand(arch)...)
			level = cmp.Or(v, level)
		}

		slices.Sort(f.Arch)
		f.Arch = slices.Compact(f.Arch)
		if level != "" || (before != nil && !slices.Equal(before, f.Arch)) {
			f.Variant = level
			f.SoftFloat = level == "v5"
		}
	}

	f.OS = cmp.Or(string(c.OS), f.OS)
	f.Class = cmp.Or(string(c.Class), f.Class)
	f.Variant = cmp.Or(string(c.Variant), f.Variant)
	f.MacOSMin = cmp.Or(string(c.MacOSMin), f.MacOSMin)
	f.Deprecated = c.Deprecated
	if c.Libc != "" {
		f.Libc = platform.LibcOn(f.OS, string(c.Libc))
		f.Static = false
	}

	f.Static = f.Static || f.Libc == trait.Static
	if f.OS == trait.Source || f.OS == trait.AnySystem {
		f.Arch = nil
		f.Libc = ""
		f.Variant = ""
	}

	if f.OS != trait.MacOS {
		f.MacOSMin = ""
	}
}

// Platform returns a file that has only the given system and architecture, each in any common
// spelling. Either may be empty.
func Platform(os, arch string) (File, error) {
	stated, err := description.CorrectionOf(os, arch)
	f := File{Stated: stated}
	f.correct()
	return f, err
}
