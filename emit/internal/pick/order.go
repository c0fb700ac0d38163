package pick

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/trait"
)

// Criterion compares two rivals, and is negative if the first wins.
type Criterion[T any] func(a, b T) int

// Prefer lets those win for which a condition holds.
func Prefer[T any](holds func(T) bool) Criterion[T] { return InOrder(holds, true) }

// Avoid lets those lose for which a condition holds.
func Avoid[T any](holds func(T) bool) Criterion[T] { return InOrder(holds, false) }

// Lowest lets the one with the lower number win.
func Lowest[T any](number func(T) int) Criterion[T] {
	return func(a, b T) int { return cmp.Compare(number(a), number(b)) }
}

// InOrder ranks by the place of a value in order. Other values come last.
func InOrder[T any, V comparable](value func(T) V, order ...V) Criterion[T] {
	return Lowest(func(rival T) int { return position(value(rival), order...) })
}

// FirstOf lets the first criterion decide that tells the rivals apart.
func FirstOf[T any](criteria ...Criterion[T]) Criterion[T] {
	return func(a, b T) int {
		for _, criterion := range criteria {
			if order := criterion(a, b); order != 0 {
				return order
			}
		}

		return 0
	}
}

func position[V comparable](value V, order ...V) int {
	if i := slices.Index(order, value); i >= 0 {
		return i
	}
	return len(order)
}

// Criteria for built files.
var (
	// SoundFirst puts last a file of another release, and then one in doubt.
	SoundFirst = FirstOf(Avoid(isOtherVersion), Avoid(hasDoubt))
	// Tier is what counts before all of a format's own criteria. After sound files it prefers plain ones,
	// then native ones, and then those that run on every processor of their architecture.
	Tier = FirstOf(
		SoundFirst,
		Prefer(func(f build.File) bool { return f.Edition == "" }),
		Avoid(IsPortable),
		Avoid(needsNewerProcessor),
	)
	// UsualLibc puts a system's usual C library first.
	UsualLibc = Lowest(LibcDistance)
	// UsualVariant puts the build that most machines want first.
	UsualVariant = Lowest(variantDistance)

	namedFirst   = Prefer(func(f build.File) bool { return f.Evidence.NamesPlatform })
	oneArchFirst = Lowest(func(f build.File) int { return len(f.Arch) })

	zipOnWindows = Prefer(func(f build.File) bool { return f.OS == trait.Windows && f.Packing == "zip" })
	usualPacking = InOrder(func(f build.File) string { return f.Packing },
		"tar.gz", "tar.xz", "tar.zst", "tar.bz2", "tar", "zip", "", "gz", "xz", "zst", "bz2")
)

// Order is how files rank for one slot: by their [Tier], by a format's own
// criteria, and then by those that hold for all formats.
func Order(own ...Criterion[build.File]) Criterion[build.File] {
	common := FirstOf(CurrentFirst, namedFirst, UsualVariant, oneArchFirst, zipOnWindows, usualPacking)

	return FirstOf(Tier, FirstOf(own...), common)
}

// CurrentFirst lets a current file beat a deprecated one, unless it starts only with musl and the other does not.
func CurrentFirst(a, b build.File) int {
	supersedes := func(current, old build.File) bool {
		return current.Deprecated == "" && old.Deprecated != "" && (!NeedsMusl(current) || NeedsMusl(old))
	}

	if supersedes(a, b) {
		return -1
	}
	if supersedes(b, a) {
		return 1
	}

	return 0
}

// ByClass ranks files by the place of their class in order.
func ByClass(order ...string) Criterion[build.File] {
	return InOrder(func(f build.File) string { return f.Class }, order...)
}

// LibcDistance is how far a file is from a build for its system's usual C library.
func LibcDistance(f build.File) int {
	switch f.Libc {
	case trait.Static, trait.MinGW:
		return 1
	case trait.Musl, trait.GnuLLVM:
		return 2
	}

	return 0
}

// ForGlibc reports whether a file runs where the usual C library is, and how
// far it is from a build for that.
func ForGlibc(f build.File) (distance int, ok bool) {
	return LibcDistance(f), f.Static || f.Libc != trait.Musl
}

// ForMusl is [ForGlibc] for a system with musl.
func ForMusl(f build.File) (distance int, ok bool) {
	return position(f.Libc, trait.Musl, trait.Static), f.Static || f.Libc == trait.Musl || IsPortable(f)
}

// OnWindows returns the slots of a build for Windows, by a client's names of the architectures.
func OnWindows(f build.File, architectures map[string]string) Slots {
	slots := Slots{}
	for _, arch := range f.Arch {
		if f.OS == trait.Windows && architectures[arch] != "" {
			slots[architectures[arch]] = LibcDistance(f)
		}
	}

	return slots
}

func isOtherVersion(f build.File) bool { return f.Evidence.OtherVersion }

func hasDoubt(f build.File) bool { return f.Evidence.Doubt != "" }

func needsNewerProcessor(f build.File) bool {
	return slices.Contains(f.Arch, "amd64") && slices.Contains([]string{"v2", "v3", "v4"}, f.Variant)
}

func variantDistance(f build.File) int {
	if !slices.Equal(f.Arch, []string{"arm"}) {
		return position(f.Variant, "", "v2", "v3", "v4")
	}

	distance := 2 * position(f.Variant, "v7", "", "v6", "v5")
	if f.SoftFloat {
		distance++
	}

	return distance
}

// IsTeXTree reports whether a file is named as a TeX tree, which holds sources
// but is not the project's source archive.
func IsTeXTree(f build.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), ".tds.zip") }
