package xpm

import (
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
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
	return slices.Contains(slices.Collect(maps.Values(nodeSystems)), system) && slices.Contains(slices.Collect(maps.Values(nodeArchitectures)), arch)
}

func platforms(f build.File) map[string]int {
	names := map[string]int{}
	for _, arch := range f.Arch {
		if f.OS == "aix" && arch == "ppc64" {
			arch = "ppc64le"
		}
		if nodeSystems[f.OS] != "" && nodeArchitectures[arch] != "" {
			names[nodeSystems[f.OS]+"-"+nodeArchitectures[arch]] = format.LibcRank(f)
		}
	}
	return names
}

func unusable(job *format.Job, f build.File) string {
	switch why := format.Unplaced(f); {
	case why != "":
		return why
	case f.Class != "archive" || !slices.Contains([]string{"tar", "tar.gz", "tar.bz2", "zip"}, f.Packing):
		return "xpm unpacks only tar, tar.gz, tar.bz2 and zip"
	case len(platforms(f)) == 0:
		return "Node has no name for its platform"
	case f.Contents != nil && len(job.Bins) == 0 && !job.HasPrograms(f):
		return "it holds no program"
	}
	return ""
}

func (s *Section) pick(job *format.Job) (map[string]build.File, error) {
	var candidates []format.Candidate
	for _, f := range s.Select(job.Files) {
		if why := unusable(job, f); why != "" {
			job.Skip(f, why)
			continue
		}
		// Unlike the choice of another archive type, this is hardly meant.
		if f.Contents != nil && f.Contents.Unusual != "" {
			job.Warn("%s is left out: xpm fails on %s\nhint: pack it again, with \"tar --hard-dereference -czf\" or \"zip -r\"", f.Name, f.Contents.Unusual)
			continue
		}
		candidates = append(candidates, job.Candidates(f, platforms(f))...)
	}
	if len(candidates) == 0 {
		return nil, job.Nothing("a tar, tar.gz, tar.bz2 or zip archive with a program")
	}
	return job.Pick(candidates)
}
