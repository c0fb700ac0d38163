package cmake

import (
	"cmp"
	"slices"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/trait"
)

// systems are the table's names for each system: in lower case, and as "uname -s" prints it.
var systems = map[string][]string{
	trait.Linux:     {"linux", "Linux"},
	trait.MacOS:     {"macos", "macOS"},
	trait.Windows:   {"windows", "Windows"},
	trait.FreeBSD:   {"freebsd", "FreeBSD"},
	trait.NetBSD:    {"netbsd", "NetBSD"},
	trait.OpenBSD:   {"openbsd", "OpenBSD"},
	trait.DragonFly: {"dragonfly", "DragonFly"},
	trait.Android:   {"android", "Android"},
	trait.IOS:       {"ios", "iOS"},
	trait.Solaris:   {"sunos", "SunOS"},
	trait.Illumos:   {"illumos"},
	trait.AIX:       {"aix", "AIX"},
	trait.Plan9:     {"plan9", "Plan9"},
	trait.WASI:      {"wasi", "WASI"},
	trait.Source:    {"source"},
}

// machines are what "uname -m" prints where that is not Go's name, by
// os/arch, then arch/variant, then arch.
var machines = map[string]string{
	"amd64": "x86_64", "arm64": "aarch64", "386": "i686", "loong64": "loongarch64", "wasm": "wasm32",
	"mipsle": "mipsel", "mips64le": "mips64el",
	"arm": "armv7l", "arm/v6": "armv6l", "arm/v5": "armv5tel",

	"darwin/arm64": "arm64", "darwin/386": "i386", "ios/arm64": "arm64",
	"windows/arm64": "arm64", "windows/386": "i386", "windows/arm": "arm",
	"freebsd/amd64": "amd64", "freebsd/arm64": "arm64", "freebsd/386": "i386",
	"netbsd/amd64": "amd64", "netbsd/386": "i386",
	"openbsd/amd64": "amd64", "openbsd/arm64": "arm64", "openbsd/386": "i386",
}

func architectures(f build.File) []string {
	names := []string{}
	for _, arch := range f.Arch {
		names = append(names, cmp.Or(machines[f.OS+"/"+arch], machines[arch+"/"+f.Variant], machines[arch], arch))
	}
	slices.Sort(names)
	return names
}

// query is what a client asks for.
type query struct{ os, machine, class string }

func queries(f build.File) []query {
	if f.OS == trait.Source {
		return []query{{os: f.OS, class: f.Class}}
	}

	var all []query
	for _, machine := range architectures(f) {
		all = append(all, query{os: f.OS, machine: machine, class: f.Class})
	}

	return all
}

// listable returns the files that the table can hold.
func listable(out *format.Result, files []build.File) []build.File {
	var listed []build.File
	for _, f := range pick.PerSystem(files) {
		reason := pick.WhyNoPlatform(f)
		switch {
		case f.Class == trait.Binary:
			out.LeaveOut(f, "the table has no class for a bare program")
		case reason == "", f.OS == trait.Source && f.Class != trait.Other:
			listed = append(listed, f)
		default:
			out.LeaveOut(f, reason)
		}
	}

	return listed
}

func firstByQuery(files []build.File, order pick.Criterion[build.File]) map[query]build.File {
	first := map[query]build.File{}
	for _, f := range files {
		for _, at := range queries(f) {
			if rival, taken := first[at]; !taken || order(f, rival) < 0 {
				first[at] = f
			}
		}
	}

	return first
}

// withNativeFirst keeps a file for any system only for the machines that have no native archive. The
// table's clients know no such system, so it has an entry for each of theirs.
func withNativeFirst(files []build.File) []build.File {
	native := firstByQuery(slices.DeleteFunc(slices.Clone(files), pick.IsPortable), pick.Tier)
	for i, f := range files {
		if !pick.IsPortable(f) {
			continue
		}

		files[i].Arch = slices.DeleteFunc(slices.Clone(f.Arch), func(arch string) bool {
			rival, isTaken := native[queries(build.File{OS: f.OS, Class: f.Class, Arch: []string{arch}})[0]]

			return isTaken && pick.Tier(rival, f) < 0
		})
	}

	return slices.DeleteFunc(files, func(f build.File) bool { return pick.IsPortable(f) && len(f.Arch) == 0 })
}

// withoutOutranked drops a file of another release, or one in doubt, if a
// query would find it beside a sound one.
func withoutOutranked(out *format.Result, files []build.File) []build.File {
	first := firstByQuery(files, pick.SoundFirst)

	return slices.DeleteFunc(files, func(f build.File) bool {
		holds := func(at query) bool { return pick.SoundFirst(f, first[at]) == 0 }
		outranked := !slices.ContainsFunc(queries(f), holds)
		if outranked {
			out.LeaveOut(f, pick.Outranked)
		}

		return outranked
	})
}

func entries(in format.Input, out *format.Result, files []build.File) []entry {
	first := firstByQuery(files, pick.FirstOf(pick.Tier, pick.UsualLibc, pick.UsualVariant))
	_, otherProducts := pick.OfProduct(in.Release, files)

	var all []entry
	for _, f := range files {
		suffix := ""
		for _, at := range queries(f) {
			suffix = cmp.Or(suffix, osSuffix(f, first[at]))
		}

		isOtherProduct := slices.ContainsFunc(otherProducts, func(other build.File) bool { return other.Name == f.Name })
		if isOtherProduct && f.Edition != "" {
			suffix = "-" + f.Edition
		}
		if suffix == "" {
			pick.WarnOfMusl(out, f)
		}

		var names []string
		for _, name := range systems[f.OS] {
			names = append(names, name+suffix)
		}

		all = append(all, entry{
			OS:           names,
			Architecture: architectures(f),
			Class:        f.Class,
			Name:         f.Name,
			MacOSMin:     f.MacOSMin,
			Deprecated:   f.Deprecated,
		})
	}

	return all
}

// osSuffix is what a second build adds to its "os", so that a plain query finds only the first.
func osSuffix(f, first build.File) string {
	if f.Edition != first.Edition {
		return "-" + cmp.Or(f.Edition, "plain")
	}

	suffix := ""
	if pick.UsualLibc(f, first) != 0 {
		suffix = "-" + f.Libc
	}
	switch {
	case f.Variant == first.Variant || f.Variant == "":
		return suffix
	case f.OS == trait.MacOS && unicode.IsDigit(rune(f.Variant[0])):
		return suffix + f.Variant
	}
	return suffix + "-" + f.Variant
}
