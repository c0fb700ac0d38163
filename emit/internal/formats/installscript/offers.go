package installscript

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/dotted"
	"github.com/relgen/relgen/internal/libc"
	"github.com/relgen/relgen/internal/system"
)

// systems are what "uname -s" prints in lower case.
var systems = []string{system.Linux, system.MacOS, system.FreeBSD, system.NetBSD, system.OpenBSD, system.DragonFly}

// machines are the script's names, by arch/variant and then by arch.
var machines = map[string]string{
	"amd64": "amd64", "arm64": "arm64", "386": "386", "riscv64": "riscv64", "loong64": "loongarch64",
	"ppc64le": "ppc64le", "ppc64": "ppc64", "s390x": "s390x", "arm": "armv7", "arm/v6": "armv6", "arm/v5": "armv5",
}

var client = pick.Client{
	Slots:    slots,
	Criteria: []pick.Criterion[build.File]{byFloor},
}

// need returns what a build needs of the machine, and from which version on.
func need(f build.File) (what, floor string) {
	switch {
	case f.OS == system.MacOS:
		return "macos", cmp.Or(f.MacOSMin, "0")
	case pick.NeedsMusl(f):
		return libc.Musl, "0"
	case f.OS == system.Linux && !f.Static && f.Libc == libc.Glibc:
		return libc.Glibc, cmp.Or(f.GlibcMin, "0")
	}

	return "any", "0"
}

func byFloor(a, b build.File) int {
	_, first := need(a)
	_, second := need(b)

	return dotted.Compare(first, second)
}

// slots returns the machines that a file serves. Each need has a slot of its own,
// since the script chooses among the builds when it runs.
func slots(f build.File) pick.Slots {
	all := pick.Slots{}
	for _, arch := range f.Arch {
		machine := cmp.Or(machines[arch+"/"+f.Variant], machines[arch])
		if machine == "" || !slices.Contains(systems, f.OS) {
			continue
		}

		platform := f.OS + " " + machine
		all[platform] = pick.LibcDistance(f)
		if what, floor := need(f); pick.SoundFirst(f, build.File{}) == 0 {
			all[platform+" "+what+" "+floor] = 0
		}
	}

	return all
}

// offers returns the words of each build's line. The script takes the first
// that fits, so the one that needs the most comes first.
func offers(builds map[string]pick.Build) [][]string {
	var all [][]string
	for slot, b := range builds {
		what, floor := need(b.File)
		machine := strings.Fields(slot)[1]
		words := []string{b.OS, machine, what, floor, packing(b), build.URL("", b.Name), b.Sums["sha256"], launch(b)}
		for _, p := range b.Programs {
			words = append(words, p.Name, cmp.Or(p.Path, "program"))
		}

		all = append(all, words)
	}

	const floor = 3

	slices.SortFunc(all, func(a, b []string) int {
		return cmp.Or(slices.Compare(a[:2], b[:2]), dotted.Compare(b[floor], a[floor]), -slices.Compare(a, b))
	})

	return slices.CompactFunc(all, slices.Equal)
}

func packing(b pick.Build) string {
	// A compressed file may hold a tar archive, though its name does not say so.
	if !b.IsBare() && b.Packing != "zip" && !strings.HasPrefix(b.Packing, "tar") {
		return "tar." + b.Packing
	}

	return cmp.Or(b.Packing, "bare")
}

// launch says how a command in bin leads to its program. One that looks for
// data beside the path that it was called by must not be called by a link.
func launch(b pick.Build) string {
	if b.Contents.Data != "" {
		return "wrapper"
	}

	return "link"
}
