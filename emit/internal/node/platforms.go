package node

import (
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/trait"
)

// These are Node's process.platform and process.arch. Node says ppc64 for
// both byte orders, and on Linux exists only for the little one.
var (
	systems = map[string]string{
		trait.Linux:   "linux",
		trait.MacOS:   "darwin",
		trait.Windows: "win32",
		trait.FreeBSD: "freebsd",
		trait.OpenBSD: "openbsd",
		trait.NetBSD:  "netbsd",
		trait.Android: "android",
		trait.AIX:     "aix",
		trait.Solaris: "sunos",
		trait.Illumos: "sunos",
	}
	architectures = map[string]string{
		"amd64": "x64", "arm64": "arm64", "386": "ia32", "arm": "arm", "riscv64": "riscv64", "loong64": "loong64",
		"ppc64le": "ppc64", "s390x": "s390x", "mips": "mips", "mipsle": "mipsel",
	}
)

// IsPlatform reports whether a name is one such as linux-x64.
func IsPlatform(name string) bool {
	os, arch, _ := strings.Cut(name, "-")
	knownSystem := slices.Contains(slices.Collect(maps.Values(systems)), os)

	return knownSystem && slices.Contains(slices.Collect(maps.Values(architectures)), arch)
}

// Platforms lists those that a file serves.
func Platforms(f build.File) []string {
	var all []string
	for _, arch := range f.Arch {
		if f.OS == trait.AIX && arch == "ppc64" {
			arch = "ppc64le"
		}

		if systems[f.OS] != "" && architectures[arch] != "" {
			all = append(all, systems[f.OS]+"-"+architectures[arch])
		}
	}

	return all
}
