package xpm

import (
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

// These are Node's process.platform and process.arch. Node says ppc64 for
// both byte orders, and on Linux exists only for the little one.
var (
	nodeSystems = map[string]string{
		"linux": "linux", "darwin": "darwin", "windows": "win32", "freebsd": "freebsd", "openbsd": "openbsd",
		"netbsd": "netbsd", "android": "android", "aix": "aix", "solaris": "sunos", "illumos": "sunos",
	}
	nodeArchitectures = map[string]string{
		"amd64": "x64", "arm64": "arm64", "386": "ia32", "arm": "arm", "riscv64": "riscv64", "loong64": "loong64",
		"ppc64le": "ppc64", "s390x": "s390x", "mips": "mips", "mipsle": "mipsel",
	}
)

func isPlatform(name string) bool {
	system, arch, _ := strings.Cut(name, "-")
	systems := slices.Collect(maps.Values(nodeSystems))
	architectures := slices.Collect(maps.Values(nodeArchitectures))

	return slices.Contains(systems, system) && slices.Contains(architectures, arch)
}

func platforms(f build.File) pick.Slots {
	slots := pick.Slots{}
	for _, arch := range f.Arch {
		if f.OS == "aix" && arch == "ppc64" {
			arch = "ppc64le"
		}
		if nodeSystems[f.OS] != "" && nodeArchitectures[arch] != "" {
			slots[nodeSystems[f.OS]+"-"+nodeArchitectures[arch]] = pick.LibcDistance(f)
		}
	}

	return slots
}

var client = pick.Client{
	Slots:    platforms,
	Packings: []string{"tar", "tar.gz", "tar.bz2", "zip"},
	Accepts:  unpacks,
}

// unpacks warns, since unlike the choice of another archive type, this is hardly meant.
func unpacks(f build.File, out *format.Result) bool {
	if f.Contents == nil || f.Contents.Unusual == "" {
		return true
	}

	out.Report(finding.UnusualArchive.New("left out: xpm fails on %s", f.Contents.Unusual).
		WithHint(`pack it again, with "tar --hard-dereference -czf" or "zip -r"`).
		For(f.Name))

	return false
}
