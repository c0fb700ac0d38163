package node

import (
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/system"
)

// These are Node's process.platform and process.arch. Node says ppc64 for
// both byte orders, and on Linux exists only for the little one.
var (
	systems = map[string]string{
		system.Linux:   "linux",
		system.MacOS:   "darwin",
		system.Windows: "win32",
		system.FreeBSD: "freebsd",
		system.OpenBSD: "openbsd",
		system.NetBSD:  "netbsd",
		system.Android: "android",
		system.AIX:     "aix",
		system.Solaris: "sunos",
		system.Illumos: "sunos",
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
		if f.OS == system.AIX && arch == "ppc64" {
			arch = "ppc64le"
		}

		if systems[f.OS] != "" && architectures[arch] != "" {
			all = append(all, systems[f.OS]+"-"+architectures[arch])
		}
	}

	return all
}
