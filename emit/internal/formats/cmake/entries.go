package cmake

import (
	"cmp"
	"slices"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
)

// systems are the names in lower case and as "uname -s" prints them.
var systems = map[string][]string{
	"linux": {"linux", "Linux"}, "darwin": {"macos", "macOS"}, "windows": {"windows", "Windows"},
	"freebsd": {"freebsd", "FreeBSD"}, "netbsd": {"netbsd", "NetBSD"}, "openbsd": {"openbsd", "OpenBSD"},
	"dragonfly": {"dragonfly", "DragonFly"}, "android": {"android", "Android"}, "ios": {"ios", "iOS"},
	"solaris": {"sunos", "SunOS"}, "illumos": {"illumos"}, "aix": {"aix", "AIX"}, "plan9": {"plan9", "Plan9"},
	"wasip1": {"wasi", "WASI"}, "source": {"source"},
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

// place is what a client asks for.
type place struct{ os, machine, class string }

func entries(job *format.Job, files []build.File) (all []entry) {
	files = slices.DeleteFunc(files, func(f build.File) bool {
		why := format.Unplaced(f)
		switch {
		case f.Class == "binary":
			why = "the table has no class for a bare program"
		case f.OS == "source" && f.Class != "other":
			why = ""
		}
		if why != "" {
			job.Skip(f, why)
		}
		return why != ""
	})
	rank := func(f build.File) []int { return []int{format.LibcRank(f), format.VariantRank(f)} }
	first := map[place]build.File{}
	for _, f := range files {
		for _, machine := range architectures(f) {
			at := place{f.OS, machine, f.Class}
			if rival, ok := first[at]; !ok || slices.Compare(rank(f), rank(rival)) < 0 {
				first[at] = f
			}
		}
	}
	for _, f := range files {
		e := entry{slices.Clone(systems[f.OS]), architectures(f), f.Class, f.Name, f.MacOSMin, f.Deprecated}
		suffix := ""
		for _, machine := range e.Architecture {
			suffix = cmp.Or(suffix, difference(f, first[place{f.OS, machine, f.Class}]))
		}
		for i := range e.OS {
			e.OS[i] += suffix
		}
		all = append(all, e)
	}
	return all
}

// difference is what a second build adds to its "os", so that a plain query
// finds only the first.
func difference(f, first build.File) (suffix string) {
	if format.LibcRank(f) != format.LibcRank(first) {
		suffix = "-" + f.Libc
	}
	switch {
	case f.Variant == first.Variant || f.Variant == "":
	case f.OS == "darwin" && unicode.IsDigit(rune(f.Variant[0])):
		suffix += f.Variant
	default:
		suffix += "-" + f.Variant
	}
	return suffix
}
