package pypi

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

// staticGlibc is the version that a build is tagged with if it is static, or its needs are unknown.
// It is the oldest that every architecture has.
const staticGlibc = "2.17"

// otherTags end the tags of the platforms besides Linux.
var otherTags = map[string]string{
	"windows/amd64": "win_amd64", "windows/arm64": "win_arm64", "windows/386": "win32",
	"darwin/amd64": "x86_64", "darwin/arm64": "arm64",
}

var client = pick.Client{Slots: slots, Accepts: fitsATag}

// anyPlatform is the slot and the tag of a wheel for all systems. Installers prefer any other tag to it.
const anyPlatform = "any"

func slots(f build.File) pick.Slots {
	all := pick.Slots{}
	if pick.IsPortable(f) && f.OS != trait.Windows {
		return map[string]pick.Slots{trait.Linux: {anyPlatform: 0}}[f.OS]
	}

	for _, arch := range f.Arch {
		if otherTags[f.OS+"/"+arch] != "" {
			all[f.OS+"/"+arch] = pick.LibcDistance(f)
		}

		if f.OS != trait.Linux || linuxMachines[arch].name == "" || (f.SoftFloat && !f.Static) {
			continue
		}

		if distance, ok := pick.ForGlibc(f); ok {
			all["manylinux/"+arch] = distance
		}

		if distance, ok := pick.ForMusl(f); ok && arch != "ppc64" {
			all["musllinux/"+arch] = distance
		}
	}

	return all
}

func fitsATag(f build.File, out *format.Result) bool {
	if pick.IsPortable(f) {
		return true
	}

	unmet := ""

	switch packages := outside.Packages(f.System); {
	case len(packages) > 0 && packages[0].Formula != "":
		unmet = packages[0].String()
	case f.OS == trait.MacOS && f.MacOSMin == "":
		out.Report(finding.NoWheelTag.New("left out: its oldest macOS is unknown").
			WithHint(`state it as "macos_min" under "files"`).
			For(f.Name))

		return false
	case pick.NeedsMusl(f):
		uncommon := slices.DeleteFunc(slices.Clone(f.System), onEveryMusl.MatchString)
		unmet = cmp.Or(uncommon...)
	case f.OS == trait.Linux:
		for _, arch := range f.Arch {
			_, lacking := oldestPolicy(arch, f.Needs)
			unmet = cmp.Or(unmet, lacking)
		}
	}

	if unmet != "" {
		out.Report(finding.NoWheelTag.New("left out: it needs %s, which no wheel's tag allows", unmet).
			WithHint(`link statically, put the library into the archive, or leave the file out with "exclude"`).
			For(f.Name))
	}

	return unmet == ""
}

// wheel is a build with the platforms that it is installed on.
type wheel struct {
	pick.Build
	tags []string
}

// tagWheels makes one wheel of each build, and on Linux one for each of its architectures.
func tagWheels(builds map[string]pick.Build, out *format.Result) []wheel {
	var all []wheel
	for _, slot := range slices.Sorted(maps.Keys(builds)) {
		next := wheel{Build: builds[slot], tags: tags(builds, slot, out)}
		if !slices.ContainsFunc(all, func(w wheel) bool { return slices.Equal(w.tags, next.tags) }) {
			all = append(all, next)
		}
	}

	return all
}

// windowsTags returns the tags of all the Windows platforms that a build has won.
func windowsTags(builds map[string]pick.Build, b pick.Build) (all []string) {
	for slot, winner := range builds {
		if winner.OS == trait.Windows && winner.Name == b.Name {
			all = append(all, otherTags[slot])
		}
	}
	slices.Sort(all)

	return all
}

func tags(builds map[string]pick.Build, slot string, out *format.Result) []string {
	b := builds[slot]
	_, arch, _ := strings.Cut(slot, "/")

	switch {
	case slot == anyPlatform:
		return []string{anyPlatform}
	case b.OS == trait.Linux:
		return linuxTags(arch, b.File, builds["manylinux/"+arch].File)
	case b.OS == trait.Windows:
		return windowsTags(builds, b)
	case builds["darwin/amd64"].Name == builds["darwin/arm64"].Name:
		return []string{macOSTag(b.File, "universal2", out)}
	}

	return []string{macOSTag(b.File, otherTags[slot], out)}
}

// linuxTags returns the tags of a Linux build. forGlibc is the build that serves
// glibc, if there is any. Beside that, a static build also serves the systems that
// are too old for it.
func linuxTags(arch string, f, forGlibc build.File) (all []string) {
	machine := linuxMachines[arch].name
	own := policyOf(arch, f)

	switch {
	case pick.NeedsMusl(f):
		return []string{"musllinux_1_2_" + machine}
	case f.Name == forGlibc.Name || !own.has(policyOf(arch, forGlibc).glibc):
		all = own.tags(machine)
	}

	if f.Static && arch != "ppc64" {
		all = append(all, "musllinux_1_1_"+machine)
	}

	slices.Sort(all)

	return all
}

func policyOf(arch string, f build.File) policy {
	needs := f.Needs
	if f.Static || f.Libc == "" {
		needs.GlibcMin = versions.MaxNumbers(needs.GlibcMin, staticGlibc)
	}

	found, _ := oldestPolicy(arch, needs) // fitsATag has checked it

	return found
}

// macOSTag returns the tag of a macOS build. From macOS 11 on installers know only whole versions, so
// it takes the next one that exists.
func macOSTag(f build.File, machine string, out *format.Result) string {
	// After macOS 15 came 26.
	const firstWhole, lastCounted, firstDated = 11, 15, 26

	floor := f.MacOSMin
	if machine == "arm64" {
		floor = versions.MaxNumbers(floor, "11.0")
	}

	var major, minor int
	_, _ = fmt.Sscanf(floor, "%d.%d", &major, &minor) // it is written so
	if major < firstWhole {
		return fmt.Sprintf("macosx_%d_%d_%s", major, minor, machine)
	}

	whole := major + min(minor, 1)
	if whole > lastCounted {
		whole = max(whole, firstDated)
	}
	if whole != major {
		out.Report(finding.Respelled.New("its wheel is for macOS %d and later, since no tag can say %s", whole, floor).
			WithHint(`if it runs on an older one, state that as "macos_min" under "files"`).
			For(f.Name))
	}

	return fmt.Sprintf("macosx_%d_0_%s", whole, machine)
}
