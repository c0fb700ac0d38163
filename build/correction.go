package build

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/libc"
	"github.com/relgen/relgen/internal/spelling"
	"github.com/relgen/relgen/internal/system"
)

// lookUp sets to to the value that word is a spelling of.
func lookUp[T ~string](to *T, kind string, v platform.Vocabulary, word []byte) error {
	name, ok := v.Find(string(word))
	if !ok {
		names, _ := v.Spellings()
		return finding.BadValue.New("unknown %s %q", kind, word).WithHint("%s", spelling.Hint(string(word), names))
	}
	*to = T(name)
	return nil
}

type systemName string

func (s *systemName) UnmarshalText(word []byte) error {
	return lookUp(s, "operating system", platform.Systems, word)
}
func (systemName) Spellings() (values, others []string) { return platform.Systems.Spellings() }

// architecture may end in a slash and a variant.
type architecture string

func (a *architecture) UnmarshalText(word []byte) error {
	if lookUp(a, "", platform.Levels, word) == nil {
		return nil
	}
	return lookUp(a, "architecture", platform.Architectures, word)
}

func (architecture) Spellings() (values, others []string) {
	values, others = platform.Architectures.Spellings()
	_, levels := platform.Levels.Spellings()
	return values, append(others, levels...)
}

type libcName string

func (l *libcName) UnmarshalText(word []byte) error   { return lookUp(l, "libc", platform.Libcs, word) }
func (libcName) Spellings() (values, others []string) { return platform.Libcs.Spellings() }

type className string

func (c *className) UnmarshalText(word []byte) error {
	return lookUp(c, "class", platform.Classes, word)
}
func (className) Spellings() (values, others []string) { return platform.Classes.Spellings() }

type variant string

var armLevel = regexp.MustCompile(`(?i)^(?:arm)?v?([5-7])$`)

func (v *variant) UnmarshalText(word []byte) error {
	return (*segment)(v).UnmarshalText(armLevel.ReplaceAll(word, []byte("v$1")))
}

type macOSRelease string

var macOSNumber = regexp.MustCompile(`^(\d+)(?:\.(\d+))?(?:\.\d+)?$`)

func (m *macOSRelease) UnmarshalText(text []byte) error {
	parts := macOSNumber.FindStringSubmatch(string(text))
	if parts == nil {
		return finding.BadValue.New("%q is not a version of macOS", text).
			WithHint("write it as 10.13 or 11.0")
	}
	*m = macOSRelease(parts[1] + "." + cmp.Or(parts[2], "0"))
	return nil
}

func (c correction) statesPlatform() bool { return c.OS != "" || len(c.Arch) > 0 }

// merge lays a later correction over c.
func (c *correction) merge(later correction) {
	c.OS = cmp.Or(later.OS, c.OS)
	c.Libc = cmp.Or(later.Libc, c.Libc)
	c.Variant = cmp.Or(later.Variant, c.Variant)
	c.Class = cmp.Or(later.Class, c.Class)
	c.MacOSMin = cmp.Or(later.MacOSMin, c.MacOSMin)
	c.Deprecated = cmp.Or(later.Deprecated, c.Deprecated)
	if len(later.Arch) > 0 {
		c.Arch = later.Arch
	}
}

// correct replaces what was detected with what the description states.
func (f *File) correct() {
	c := f.stated
	if len(c.Arch) > 0 {
		before := f.Arch
		level := ""
		f.Arch = nil
		f.named.ArchHint = false
		for _, each := range c.Arch {
			arch, v, _ := strings.Cut(string(each), "/")
			f.Arch = append(f.Arch, platform.Expand(arch)...)
			level = cmp.Or(v, level)
		}

		slices.Sort(f.Arch)
		f.Arch = slices.Compact(f.Arch)
		if level != "" || before != nil && !slices.Equal(before, f.Arch) {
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

	f.Static = f.Static || f.Libc == libc.Static
	if f.OS == system.Source {
		f.Arch = nil
		f.Libc = ""
		f.Variant = ""
	}

	if f.OS != system.MacOS {
		f.MacOSMin = ""
	}
}

// Platform reads an operating system and an architecture in any common
// spelling into the OS, Arch and Variant of a file. Either may be empty.
func Platform(os, arch string) (f File, err error) {
	if os != "" {
		err = f.stated.OS.UnmarshalText([]byte(os))
	}

	if arch != "" && err == nil {
		f.stated.Arch = make([]architecture, 1)
		err = f.stated.Arch[0].UnmarshalText([]byte(arch))
	}

	f.correct()

	return f, err
}
