package description

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// lookUp sets to to the value that word is a spelling of.
func lookUp[T ~string](to *T, kind string, v platform.Vocabulary, word []byte) error {
	name, ok := v.Find(string(word))
	if !ok {
		names, _ := v.Spellings()
		return finding.BadValue.New("unknown %s %q", kind, word).WithHint("%s", text.SpellingHint(string(word), names))
	}
	*to = T(name)
	return nil
}

type systemName string

// systemNames has one value more than a file's name can state.
var systemNames = append(slices.Clone(platform.Systems), platform.Term{Name: trait.AnySystem, Spellings: "noarch all"})

func (s *systemName) UnmarshalText(word []byte) error {
	return lookUp(s, "operating system", systemNames, word)
}
func (systemName) Spellings() (values, others []string) { return systemNames.Spellings() }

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

// StatesPlatform reports whether the correction names a system or an architecture.
func (c Correction) StatesPlatform() bool { return c.OS != "" || len(c.Arch) > 0 }

// Merge lays a later Correction over c.
func (c *Correction) Merge(later Correction) {
	c.OS = cmp.Or(later.OS, c.OS)
	c.Libc = cmp.Or(later.Libc, c.Libc)
	c.Variant = cmp.Or(later.Variant, c.Variant)
	c.Edition = cmp.Or(later.Edition, c.Edition)
	c.Class = cmp.Or(later.Class, c.Class)
	c.MacOSMin = cmp.Or(later.MacOSMin, c.MacOSMin)
	c.Deprecated = cmp.Or(later.Deprecated, c.Deprecated)
	if len(later.Arch) > 0 {
		c.Arch = later.Arch
	}
}

// CorrectionOf returns the correction that states a system and an architecture, each in any common
// spelling. Either may be empty.
func CorrectionOf(os, arch string) (c Correction, err error) {
	if os != "" {
		err = c.OS.UnmarshalText([]byte(os))
	}
	if arch != "" && err == nil {
		c.Arch = make([]architecture, 1)
		err = c.Arch[0].UnmarshalText([]byte(arch))
	}
	return c, err
}
