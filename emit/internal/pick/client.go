package pick

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
)

// Reasons to leave out a file.
const (
	NoSuchPlatform = "the client has no such platform"
	NotInstalled   = "sources are not installed"
	cannotUnpack   = "relgen cannot unpack this kind of archive"
	Outranked      = "another file fits the same place better"
)

// Client describes what installs a format's programs.
type Client struct {
	// Slots returns the client's platforms that a file serves.
	Slots func(build.File) Slots
	// Packings are those that the client unpacks, with "" for a bare program.
	// Without any, relgen unpacks the file itself.
	Packings []string
	// UnpacksAll is set for a client without Packings that unpacks each file itself.
	UnpacksAll bool
	// Criteria count before all but a file's standing and its programs.
	Criteria []Criterion[build.File]
	// ProgramsAlone is set where the rest of an archive is not installed.
	ProgramsAlone bool
	// NeedsContents is set where relgen must have looked inside a file.
	NeedsContents bool
	// NeedsNoProgram is set where an archive without a command is installed too, as a library is.
	NeedsNoProgram bool
	// OnlyExe is set for a client that cannot start a script on Windows.
	OnlyExe bool
	// Declares reports whether the client can be told to install a package. It may be nil.
	Declares func(outside.Package) bool
	// Accepts, if not nil, has the last word on a file, and reports why not.
	Accepts func(build.File, *format.Result) bool
}

// Choose fills the client's slots from the files, and leaves out the others
// with their reasons. There may be no winner.
func (c Client) Choose(in format.Input, out *format.Result, files []build.File) (Winners, error) {
	var offers []Offer
	for _, f := range LeaveOutOtherProducts(in, out, files) {
		offers = append(offers, c.offersOf(in, out, f)...)
	}

	complete := Prefer(func(f build.File) bool { return f.Contents == nil || hasPrograms(f, in.Bins) })

	criteria := append([]Criterion[build.File]{complete, Avoid(c.failsOnZip)}, c.Criteria...)
	if c.ProgramsAlone {
		offers = dropDependent(in, out, offers, criteria)
	}

	winners, err := Fill(in, out, offers, criteria...)
	for _, f := range winners.Files() {
		c.warnOfPackages(out, f)
		c.warnOfZipMethod(out, f)
		warnOfLineEnds(out, f, in.Bins)
		if c.ProgramsAlone {
			noteLostData(out, f)
		}
	}

	return winners, err
}

// offersOf returns the offer of a file, or several for a file for any system. Without any, it says why.
func (c Client) offersOf(in format.Input, out *format.Result, f build.File) (offers []Offer) {
	if f.OS == trait.AnySystem && c.ProgramsAlone {
		out.LeaveOut(f, "scripts cannot leave their archive")

		return nil
	}

	reasons := []string{}
	for _, view := range PerSystem([]build.File{f}) {
		usable := c.startable(view)
		switch reason := c.whyUnusable(in, view); {
		case reason != "":
			reasons = append(reasons, reason)
		case view.Contents != nil && hasPrograms(view, in.Bins) && !hasPrograms(usable, in.Bins):
			reasons = append(reasons, "the commands are scripts, and "+in.Format+" starts only .exe files on Windows")
		case c.Accepts == nil || c.Accepts(usable, out):
			offers = append(offers, Offer{File: usable, Slots: c.Slots(usable)})
		default:
			return nil // Accepts has said why
		}
	}

	if len(offers) == 0 {
		out.LeaveOut(f, mostSpecific(reasons))
	}

	return offers
}

// mostSpecific returns the reason to report for a file that is left out. "No such platform" is the fallback.
func mostSpecific(reasons []string) string {
	for _, reason := range reasons {
		if reason != NoSuchPlatform {
			return reason
		}
	}

	return NoSuchPlatform
}

// startable returns the file with those of its programs that the client can start.
func (c Client) startable(f build.File) build.File {
	if f.OS != trait.Windows || (!c.OnlyExe && !c.ProgramsAlone) {
		return f
	}

	return withPrograms(f, func(p build.Program) bool { return !p.Script })
}

func (c Client) whyUnusable(in format.Input, f build.File) string {
	if reason := WhyNoPlatform(f); reason != "" {
		return reason
	}

	switch {
	case len(c.Slots(f)) == 0:
		return NoSuchPlatform
	case f.Class != trait.Archive && f.Class != trait.Binary:
		return "installers and disk images are not unpacked"
	case c.Packings == nil && f.Contents == nil:
		return cannotUnpack
	case c.Packings != nil && !c.unpacks(f):
		archives := slices.DeleteFunc(slices.Clone(c.Packings), func(packing string) bool { return packing == "" })
		return in.Format + " unpacks only " + finding.List(archives)
	case f.Contents == nil && c.NeedsContents:
		return cannotUnpack
	case f.Contents != nil && len(in.Bins) == 0 && !hasPrograms(f, nil) && !c.NeedsNoProgram:
		return "there is no program inside"
	case f.Contents != nil && IsPortable(f) && !hasPrograms(f, in.Bins):
		return `it has no launcher there for all of "bins"`
	}

	return ""
}

func (c Client) unpacks(f build.File) bool {
	unknownArchive := f.Class == trait.Archive && f.Packing == ""
	return !unknownArchive && slices.Contains(c.Packings, f.Packing)
}

// WhyNoPlatform says why a file has no platform to be installed on, or returns "".
func WhyNoPlatform(f build.File) string {
	switch {
	case f.Class == trait.Other:
		return "only archives, installers and programs have a platform"
	case f.OS == trait.Source:
		return NotInstalled
	case f.OS == "":
		return `the operating system is unknown; state it under "files"`
	case len(f.Arch) == 0 && f.OS != trait.AnySystem:
		return `the architecture is unknown; state it under "files"`
	}

	return ""
}
