package format

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
)

// Candidate offers a file for a slot. The lowest rank wins.
type Candidate struct {
	File build.File
	Slot string
	Rank []int
}

// Pick fills each slot with its best candidate, and notes the files that got none.
func (j *Job) Pick(candidates []Candidate) (map[string]build.File, error) {
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return slices.Compare(a.Rank, b.Rank) })
	best, ties := map[string]Candidate{}, map[string]error{}
	for _, c := range candidates {
		winner, taken := best[c.Slot]
		if pair := winner.File.Name + " and " + c.File.Name; !taken {
			best[c.Slot] = c
		} else if slices.Equal(winner.Rank, c.Rank) && ties[pair] == nil {
			ties[pair] = finding.Tie.New("%s has one place for %s, and %s fit it equally well", j.Format, c.Slot, pair).
				WithHint(`leave one out with "exclude" under formats.%s`, j.Format)
		}
	}
	if len(ties) > 0 {
		var errs []error
		for _, pair := range slices.Sorted(maps.Keys(ties)) {
			errs = append(errs, ties[pair])
		}
		return nil, errors.Join(errs...)
	}
	picked, settled := map[string]build.File{}, map[string]bool{}
	for slot, c := range best {
		picked[slot], settled[c.File.Name] = c.File, true
	}
	for _, c := range candidates {
		if !settled[c.File.Name] {
			settled[c.File.Name] = true
			j.Skip(c.File, picked[c.Slot].Name+" fits "+c.Slot+" better")
		}
	}
	return picked, nil
}

// Position ranks a value by its place in order. Others come last.
func Position[T comparable](value T, order ...T) int {
	if i := slices.Index(order, value); i >= 0 {
		return i
	}
	return len(order)
}

// Last ranks the files for which a condition holds after the others.
func Last(condition bool) int { return Position(condition, false) }

// LibcRank puts a system's usual C library first.
func LibcRank(f build.File) int {
	return map[string]int{"static": 1, "musl": 2, "mingw": 1, "gnullvm": 2}[f.Libc]
}

// ForGlibc reports whether a file runs where the usual C library is, and ranks it there.
func ForGlibc(f build.File) (rank int, ok bool) { return LibcRank(f), f.Static || f.Libc != "musl" }

// ForMusl is [ForGlibc] for a system with musl.
func ForMusl(f build.File) (rank int, ok bool) {
	return Position(f.Libc, "musl", "static"), f.Static || f.Libc == "musl"
}

// VariantRank puts the build that most machines want first.
func VariantRank(f build.File) int {
	if slices.Equal(f.Arch, []string{"arm"}) {
		return 2*Position(f.Variant, "v7", "", "v6", "v5") + Last(f.SoftFloat)
	}
	return Position(f.Variant, "", "v2", "v3", "v4")
}

// Rank orders rival builds, after the criteria in first: by variant, native
// before universal, current before deprecated, and by the usual archive type.
func Rank(f build.File, first ...int) []int {
	packings := []string{"tar.gz", "tar.xz", "tar.zst", "tar.bz2", "tar", "zip", "", "gz", "xz", "zst", "bz2"}
	return append(first, VariantRank(f), len(f.Arch), Last(f.Deprecated != ""),
		Last(f.OS != "windows" || f.Packing != "zip"), Position(f.Packing, packings...))
}

// Unplaced says why a file has no platform to be installed on, or returns "".
func Unplaced(f build.File) string {
	switch {
	case f.Class == "other":
		return "it is no archive, installer or program"
	case f.OS == "source":
		return "it holds sources"
	case f.OS == "":
		return "its operating system is unknown; state it under \"files\""
	case len(f.Arch) == 0:
		return "its architecture is unknown; state it under \"files\""
	}
	return ""
}

// Installable reports whether programs can be taken from a file, and notes why
// not. known is whether the client has the file's platform, and unknown the
// reason to give if it has not.
func (j *Job) Installable(f build.File, known bool, unknown string) bool {
	why := Unplaced(f)
	switch {
	case why != "":
	case f.Class != "archive" && f.Class != "binary":
		why = "it is an installer or a disk image"
	case f.Contents == nil:
		why = "relgen cannot unpack this kind of archive"
	case !known:
		why = unknown
	case len(j.Bins) == 0 && !j.HasPrograms(f):
		why = "it holds no program"
	default:
		return true
	}
	j.Skip(f, why)
	return false
}

// Candidates offers a file of programs for slots, each with the file's
// distance from a build for exactly that slot.
func (j *Job) Candidates(f build.File, slots map[string]int) (all []Candidate) {
	incomplete := f.Contents != nil && !j.HasPrograms(f)
	for _, slot := range slices.Sorted(maps.Keys(slots)) {
		all = append(all, Candidate{f, slot, Rank(f, Last(incomplete), slots[slot])})
	}
	return all
}

// IsTeXTree reports whether a file is named as a TeX tree, which holds sources
// but is not the project's source archive.
func IsTeXTree(f build.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), ".tds.zip") }
