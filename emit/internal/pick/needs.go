package pick

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
)

// installed returns the programs of a file that "bins" names, or else its commands.
func installed(f build.File, bins []string) (all []build.Program) {
	if f.Contents == nil {
		return nil
	}

	if len(bins) == 0 {
		bins = commands(f)
	}

	programs := indexPrograms(f)
	for _, bin := range bins {
		all = append(all, programs.called(BinPath(bin), len(bins) == 1)...)
	}

	return all
}

// neededMembers lists what the programs to install cannot start without, of their own archive: their libraries, and
// what a script launches.
func neededMembers(f build.File, bins []string) []string {
	programs := installed(f, bins)

	var all []string
	for _, p := range programs {
		if p.Needs != nil {
			all = append(all, p.Needs.Libraries...)
		}
		all = append(all, f.Contents.Launches[p.Path]...)
	}

	all = slices.DeleteFunc(all, func(member string) bool {
		return slices.ContainsFunc(programs, func(p build.Program) bool { return p.Path == member })
	})
	slices.Sort(all)

	return slices.Compact(all)
}

// noteLostData is for a client that installs the programs alone.
func noteLostData(out *format.Result, f build.File) {
	if f.Contents == nil || f.Contents.Data == "" {
		return
	}

	out.Report(finding.LostData.New("only its programs are repacked, and not files such as %s", f.Contents.Data).
		WithHint(`if the programs need those, leave the file out with "exclude" under the format`).
		For(f.Name))
}

// dropDependent drops the offers whose programs cannot leave their archive. That
// is worth a warning only where the file would have had a slot.
func dropDependent(in format.Input, out *format.Result, offers []Offer, own []Criterion[build.File]) []Offer {
	wouldWin := map[string]bool{}
	for slot, rivals := range bySlot(offers) {
		best, _, _ := bestTwo(slot, rivals, own)
		wouldWin[best.Name] = true
	}

	return slices.DeleteFunc(slices.Clone(offers), func(offer Offer) bool {
		needed := neededMembers(offer.File, in.Bins)
		switch {
		case len(needed) == 0:
			return false
		case wouldWin[offer.File.Name]:
			const problem = "left out: only programs are repacked, and these cannot start without %s"
			out.Report(finding.NeedsLibrary.New(problem, finding.List(needed)).
				WithHint(`build a program that stands alone, or leave the file out with "exclude" under the format`).
				For(offer.File.Name))
		default:
			out.LeaveOut(offer.File, "the programs need other files of their archive")
		}

		return true
	})
}

// NeedsMusl reports whether a file's programs start only where musl is installed.
func NeedsMusl(f build.File) bool { return f.Libc == trait.Musl && !f.Static && f.Contents != nil }

// WarnOfMusl warns of a build that needs musl, for a client that offers it to
// every Linux. It is only a note if the name says musl, since the publisher then
// knows.
func WarnOfMusl(out *format.Result, f build.File) {
	if !NeedsMusl(f) {
		return
	}

	doubt := finding.NeedsMusl.New("it is offered to every Linux, but starts only where musl is installed").
		WithHint("link it statically, or add a build for glibc").
		For(f.Name)
	if f.Evidence.NamesLibc {
		doubt = doubt.AsNote()
	}

	out.Report(doubt)
}

// warnOfPackages speaks of the packages that a file needs and that the client cannot install. Most
// machines have Visual C++'s runtime already, so that is only a note.
func (c Client) warnOfPackages(out *format.Result, f build.File) {
	for _, needed := range outside.Packages(f.System) {
		if c.Declares != nil && c.Declares(needed) {
			continue
		}

		doubt := finding.NeedsPackage.New("it starts only where %s is installed", needed).
			WithHint("put the library into the archive, or link statically").
			For(f.Name)
		if needed.Formula == "" {
			doubt = doubt.AsNote()
		}

		out.Report(doubt)
	}
}

// MayNeedGlibc reports whether a Linux build has a compiled program that is not known to run with musl.
func MayNeedGlibc(f build.File) bool {
	isCompiled := func(p build.Program) bool { return p.Needs != nil }
	isUnknown := f.Libc == "" && f.Contents != nil && slices.ContainsFunc(f.Contents.Programs, isCompiled)

	return f.OS == trait.Linux && !f.Static && (f.Libc == trait.Glibc || isUnknown)
}
