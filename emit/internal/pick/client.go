package pick

import (
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/system"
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
	// Criteria count before all but a file's standing and its programs.
	Criteria []Criterion[build.File]
	// ProgramsAlone is set where the rest of an archive is not installed.
	ProgramsAlone bool
	// Accepts, if not nil, has the last word on a file, and reports why not.
	Accepts func(build.File, *format.Result) bool
}

// Choose fills the client's slots from the files, and leaves out the others
// with their reasons. There may be no winner.
func (c Client) Choose(in format.Input, out *format.Result, files []build.File) (Winners, error) {
	var offers []Offer
	for _, f := range files {
		if reason := c.whyUnusable(in, f); reason != "" {
			out.LeaveOut(f, reason)
		} else if c.Accepts == nil || c.Accepts(f, out) {
			offers = append(offers, Offer{File: f, Slots: c.Slots(f)})
		}
	}

	complete := Prefer(func(f build.File) bool { return f.Contents == nil || hasPrograms(f, in.Bins) })

	criteria := append([]Criterion[build.File]{complete}, c.Criteria...)
	if c.ProgramsAlone {
		offers = dropDependent(in, out, offers, criteria)
	}

	return Fill(in, out, offers, criteria...)
}

func (c Client) whyUnusable(in format.Input, f build.File) string {
	if reason := WhyNoPlatform(f); reason != "" {
		return reason
	}

	switch {
	case f.Class != class.Archive && f.Class != class.Binary:
		return "installers and disk images are not unpacked"
	case c.Packings == nil && f.Contents == nil:
		return cannotUnpack
	case len(c.Slots(f)) == 0:
		return NoSuchPlatform
	case c.Packings != nil && !c.unpacks(f):
		archives := slices.DeleteFunc(slices.Clone(c.Packings), func(packing string) bool { return packing == "" })
		return in.Format + " unpacks only " + finding.List(archives)
	case f.Contents != nil && len(in.Bins) == 0 && !hasPrograms(f, nil):
		return "there is no program inside"
	}

	return ""
}

func (c Client) unpacks(f build.File) bool {
	unknownArchive := f.Class == class.Archive && f.Packing == ""
	return !unknownArchive && slices.Contains(c.Packings, f.Packing)
}

// WhyNoPlatform says why a file has no platform to be installed on, or returns "".
func WhyNoPlatform(f build.File) string {
	switch {
	case f.Class == class.Other:
		return "only archives, installers and programs have a platform"
	case f.OS == system.Source:
		return NotInstalled
	case f.OS == "":
		return `the operating system is unknown; state it under "files"`
	case len(f.Arch) == 0:
		return `the architecture is unknown; state it under "files"`
	}

	return ""
}
