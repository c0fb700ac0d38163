package installscript

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

// systems are what "uname -s" prints in lower case.
var systems = []string{trait.Linux, trait.MacOS, trait.FreeBSD, trait.NetBSD, trait.OpenBSD, trait.DragonFly}

// machines are the script's names, by arch/variant and then by arch.
var machines = map[string]string{
	"amd64": "amd64", "arm64": "arm64", "386": "386", "riscv64": "riscv64", "loong64": "loongarch64",
	"ppc64le": "ppc64le", "ppc64": "ppc64", "s390x": "s390x", "arm": "armv7", "arm/v6": "armv6", "arm/v5": "armv5",
}

// anything stands in the script for every system, machine or C library.
const anything = "any"

// bareName is what the script calls a download that is no archive.
const bareName = "program"

// need returns what a build needs of the machine, and from which version on.
func need(f build.File) (what, floor string) {
	switch {
	case pick.IsPortable(f):
		return anything, "0"
	case f.OS == trait.MacOS:
		return "macos", cmp.Or(f.MacOSMin, "0")
	case pick.NeedsMusl(f):
		return trait.Musl, "0"
	case pick.MayNeedGlibc(f):
		return trait.Glibc, cmp.Or(f.GlibcMin, "0")
	}

	return anything, "0"
}

// platforms returns the systems and machines that a file serves, as "linux amd64".
func platforms(f build.File) (all []string) {
	if pick.IsPortable(f) && f.OS == trait.Linux {
		return []string{anything + " " + anything}
	}

	for _, arch := range f.Arch {
		machine := cmp.Or(machines[arch+"/"+f.Variant], machines[arch])
		if machine != "" && slices.Contains(systems, f.OS) && !pick.IsPortable(f) {
			all = append(all, f.OS+" "+machine)
		}
	}

	return all
}

// rank is what decides between two builds before their needs do.
var rank = pick.FirstOf(pick.Tier, pick.Prefer(func(f build.File) bool { return f.Evidence.NamesPlatform }))

// clientFor returns the script as a client of some files. The script chooses by the machine's C library
// and its version when it runs, so each need has a slot of its own. Only a build of the best rank on its
// platform gets one.
func clientFor(r *build.Release, files []build.File) pick.Client {
	candidates, _ := pick.OfProduct(r, files)
	rivals := map[string][]build.File{}
	for _, f := range pick.PerSystem(candidates) {
		for _, platform := range platforms(f) {
			if pick.HasCommands(r, f) {
				rivals[platform] = append(rivals[platform], f)
			}
		}
	}

	slots := func(f build.File) pick.Slots {
		all := pick.Slots{}
		for _, platform := range platforms(f) {
			all[platform] = pick.LibcDistance(f)
			if what, floor := need(f); isOffered(f, rivals[platform]) {
				all[platform+" "+what+" "+floor] = 0
			}
		}

		return all
	}

	return pick.Client{Slots: slots, UnpacksAll: true}
}

// isOffered reports whether a build has the best rank among its rivals. A deprecated one must also serve some
// machine that no current one does.
func isOffered(f build.File, rivals []build.File) bool {
	return !slices.ContainsFunc(rivals, func(rival build.File) bool {
		isSuccessor := rank(rival, f) == 0 && pick.CurrentFirst(rival, f) < 0 && runsWherever(rival, f)

		return rank(rival, f) < 0 || isSuccessor
	})
}

// runsWherever reports whether a build runs on each machine that another runs on.
func runsWherever(f, other build.File) bool {
	what, floor := need(f)
	otherWhat, otherFloor := need(other)

	return what == anything || (what == otherWhat && versions.CompareNumbers(floor, otherFloor) <= 0)
}

// offer is one build's line in the script.
type offer struct {
	system, machine string
	oldestVersion   string   // of glibc or macOS that the build runs on, or "0"
	words           []string // the whole line
}

func newOffer(slot string, b pick.Build) offer {
	slotWords := strings.Fields(slot)
	system, machine := slotWords[0], slotWords[1]
	what, oldestVersion := need(b.File)

	words := []string{system, machine, what, oldestVersion}
	words = append(words, packing(b), build.URL("", b.Name), b.Sums["sha256"], launch(b))
	for _, p := range b.Programs {
		words = append(words, p.Name, cmp.Or(p.Path, bareName))
	}

	return offer{system: system, machine: machine, oldestVersion: oldestVersion, words: words}
}

// compareOffers orders the lines by platform. The script takes the first that fits, so on each platform
// the build that needs the most comes first.
func compareOffers(a, b offer) int {
	return cmp.Or(
		strings.Compare(a.system, b.system),
		strings.Compare(a.machine, b.machine),
		versions.CompareNumbers(b.oldestVersion, a.oldestVersion),
		slices.Compare(b.words, a.words), // backwards, so that "musl" and "glibc" come before "any"
	)
}

// offers returns the words of each build's line, in the order in which the script tries them.
func offers(builds map[string]pick.Build) [][]string {
	var all []offer
	for slot, b := range builds {
		all = append(all, newOffer(slot, b))
	}

	slices.SortFunc(all, compareOffers)

	var lines [][]string
	for _, o := range all {
		lines = append(lines, o.words)
	}

	// A build that has won two slots of one platform needs only one line.
	return slices.CompactFunc(lines, slices.Equal)
}

func packing(b pick.Build) string {
	// A compressed file may hold a tar archive, though its name does not say so.
	if !b.IsBare() && b.Packing != "zip" && !strings.HasPrefix(b.Packing, "tar") {
		return "tar." + b.Packing
	}

	return cmp.Or(b.Packing, "bare")
}

// launch says how a command in bin leads to its program. One that looks for other files beside the
// path that it was called by must not be called by a link.
func launch(b pick.Build) string {
	switch {
	case b.IsJar():
		return "jar"
	case b.StandsAlone():
		return "link"
	}

	return "wrapper"
}
