package pick

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

const otherProduct = "an edition or a file for any system stands in only for a missing plain build with the same commands"

// OfProduct returns the files that may take a slot of the project. It drops those that could only
// stand in for a plain, native build, and that lack its commands.
func OfProduct(r *build.Release, files []build.File) (kept, dropped []build.File) {
	var plain, native []build.File
	for _, f := range files {
		if f.Edition == "" && WhyNoPlatform(f) == "" && !hasDoubt(f) && !isOtherVersion(f) {
			plain = append(plain, f)
		}
	}
	for _, f := range plain {
		if !IsPortable(f) && f.Contents != nil {
			native = append(native, f)
		}
	}

	for _, f := range files {
		switch {
		case f.Edition != "" && len(plain) > 0 && !isEditionOf(r, f, plain):
			dropped = append(dropped, f)
		case f.Edition != "" && !IsPortable(f) && slices.ContainsFunc(PerSystem(plain), servesAllOf(f.OS)):
			dropped = append(dropped, f)
		case IsPortable(f) && len(native) > 0 && !hasCommandsOfAny(r, f, native):
			dropped = append(dropped, f)
		default:
			kept = append(kept, f)
		}
	}

	return kept, dropped
}

func servesAllOf(os string) func(build.File) bool {
	return func(f build.File) bool { return IsPortable(f) && f.OS == os }
}

// isEditionOf tells an edition from another product, by its commands. Where those cannot be seen, it
// goes by the name: an edition's words follow the version or the platform, and a product's come first.
func isEditionOf(r *build.Release, f build.File, plain []build.File) bool {
	inspected := slices.DeleteFunc(slices.Clone(plain), func(other build.File) bool { return other.Contents == nil })
	if f.Contents != nil && len(inspected) > 0 {
		return hasCommandsOfAny(r, f, inspected)
	}

	word, _, _ := strings.Cut(f.Edition, "-")
	before, _, _ := strings.Cut(strings.ToLower(f.Name), word)

	return !strings.EqualFold(text.Fold(before), text.Fold(r.Name)) && before != ""
}

// hasCommandsOfAny reports whether a file installs what one of the others does.
func hasCommandsOfAny(r *build.Release, f build.File, others []build.File) bool {
	if f.Contents == nil {
		return false
	}

	// A bare program takes the name of the only entry in "bins", so its own name must decide.
	own := commands(f)
	isBare := slices.ContainsFunc(f.Contents.Programs, func(p build.Program) bool { return p.Path == "" })
	if len(r.Bins) > 0 && !isBare {
		return hasPrograms(f, r.Bins)
	}

	return slices.ContainsFunc(others, func(other build.File) bool { return slices.Equal(own, commands(other)) }) ||
		slices.Equal(own, r.Bins)
}

// LeaveOutOtherProducts is [OfProduct] for a format, which says what it leaves out.
func LeaveOutOtherProducts(in format.Input, out *format.Result, files []build.File) []build.File {
	kept, dropped := OfProduct(in.Release, files)
	for _, f := range dropped {
		out.LeaveOut(f, otherProduct)
	}

	return kept
}

// noteEditions says which editions have won a slot.
func (w Winners) noteEditions(out *format.Result) {
	for _, f := range w.Files() {
		if f.Edition != "" {
			out.Report(finding.Edition.New("the edition %s is taken, for want of a plain build", f.Edition).For(f.Name))
		}
	}
}
