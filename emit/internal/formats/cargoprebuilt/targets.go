package cargoprebuilt

import (
	"cmp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
)

var rustArchitectures = map[string]string{
	"amd64": "x86_64", "arm64": "aarch64", "386": "i686", "riscv64": "riscv64gc", "s390x": "s390x", "loong64": "loongarch64",
	"ppc64le": "powerpc64le", "ppc64": "powerpc64", "ppc": "powerpc", "sparc64": "sparc64",
	"mips": "mips", "mipsle": "mipsel", "mips64": "mips64", "mips64le": "mips64el",
	"arm": "armv7", "arm/v6": "arm", "arm/v5": "armv5te",
}

// rustSystems are the rest of a target, and the architectures that Rust has there.
var rustSystems = map[string]struct {
	rest          string
	architectures []string
}{
	"darwin":    {"apple-darwin", []string{"amd64", "arm64"}},
	"windows":   {"pc-windows", []string{"amd64", "arm64", "386"}},
	"freebsd":   {"unknown-freebsd", []string{"amd64", "arm64", "386", "riscv64", "ppc64", "ppc64le"}},
	"netbsd":    {"unknown-netbsd", []string{"amd64", "arm64", "386"}},
	"openbsd":   {"unknown-openbsd", []string{"amd64", "arm64", "386", "riscv64", "ppc64"}},
	"dragonfly": {"unknown-dragonfly", []string{"amd64"}},
	"illumos":   {"unknown-illumos", []string{"amd64", "arm64"}},
	"solaris":   {"pc-solaris", []string{"amd64"}},
	"android":   {"linux-android", []string{"amd64", "arm64", "386", "arm"}},
}

// targets returns the Rust targets that a file serves, each with how far the
// file is from a build for exactly that one.
func targets(f build.File) map[string]int {
	all := map[string]int{}
	for _, arch := range f.Arch {
		machine, system := cmp.Or(rustArchitectures[arch+"/"+f.Variant], rustArchitectures[arch]), rustSystems[f.OS]
		switch target := machine + "-" + system.rest; {
		case f.OS == "linux" && machine != "":
			linuxTargets(all, f, arch, machine)
		case !slices.Contains(system.architectures, arch):
		case f.OS == "android" && arch == "arm":
			all[target+"eabi"] = 0
		case f.OS != "windows":
			all[target] = 0
		case f.Libc == "gnullvm", f.Libc == "mingw" && arch == "arm64":
			all[target+"-gnullvm"] = 0
		case f.Libc == "mingw":
			all[target+"-gnu"] = 0
		default:
			all[target+"-msvc"] = 0
		}
	}
	return all
}

func linuxTargets(all map[string]int, f build.File, arch, machine string) {
	abi := ""
	switch {
	case arch == "arm" && (f.SoftFloat || f.Variant == "v5"):
		abi = "eabi"
	case arch == "arm":
		abi = "eabihf"
	case arch == "mips64", arch == "mips64le":
		abi = "abi64"
	}
	if rank, ok := format.ForGlibc(f); ok {
		all[machine+"-unknown-linux-gnu"+abi] = rank
	}
	if rank, ok := format.ForMusl(f); ok {
		all[machine+"-unknown-linux-musl"+abi] = rank
	}
}

func (s *Section) pick(job *format.Job) (map[string]build.File, error) {
	var candidates []format.Candidate
	for _, f := range s.Select(job.Files) {
		if job.Installable(f, len(targets(f)) > 0, "Rust has no target for its platform") {
			candidates = append(candidates, job.Candidates(f, targets(f))...)
		}
	}
	if len(candidates) == 0 {
		return nil, job.Nothing("an archive with a program, or a bare program")
	}
	return job.Pick(candidates)
}
