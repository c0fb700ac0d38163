package cargoprebuilt

import (
	"cmp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/trait"
)

var rustArchitectures = map[string]string{
	"amd64":    "x86_64",
	"arm64":    "aarch64",
	"386":      "i686",
	"riscv64":  "riscv64gc",
	"s390x":    "s390x",
	"loong64":  "loongarch64",
	"ppc64le":  "powerpc64le",
	"ppc64":    "powerpc64",
	"ppc":      "powerpc",
	"sparc64":  "sparc64",
	"mips":     "mips",
	"mipsle":   "mipsel",
	"mips64":   "mips64",
	"mips64le": "mips64el",
	"arm":      "armv7",
	"arm/v6":   "arm",
	"arm/v5":   "armv5te",
}

// rustSystems are the rest of a target, and the architectures that Rust has there.
var rustSystems = map[string]struct {
	rest          string
	architectures []string
}{
	trait.MacOS:   {rest: "apple-darwin", architectures: []string{"amd64", "arm64"}},
	trait.Windows: {rest: "pc-windows", architectures: []string{"amd64", "arm64", "386"}},
	trait.FreeBSD: {
		rest:          "unknown-freebsd",
		architectures: []string{"amd64", "arm64", "386", "riscv64", "ppc64", "ppc64le"},
	},
	trait.NetBSD:    {rest: "unknown-netbsd", architectures: []string{"amd64", "arm64", "386"}},
	trait.OpenBSD:   {rest: "unknown-openbsd", architectures: []string{"amd64", "arm64", "386", "riscv64", "ppc64"}},
	trait.DragonFly: {rest: "unknown-dragonfly", architectures: []string{"amd64"}},
	trait.Illumos:   {rest: "unknown-illumos", architectures: []string{"amd64", "arm64"}},
	trait.Solaris:   {rest: "pc-solaris", architectures: []string{"amd64"}},
	trait.Android:   {rest: "linux-android", architectures: []string{"amd64", "arm64", "386", "arm"}},
}

// targets returns the Rust targets that a file serves.
func targets(f build.File) pick.Slots {
	slots := pick.Slots{}
	for _, arch := range f.Arch {
		machine := cmp.Or(rustArchitectures[arch+"/"+f.Variant], rustArchitectures[arch])
		if machine == "" {
			continue
		}

		if rust := rustSystems[f.OS]; slices.Contains(rust.architectures, arch) {
			slots[machine+"-"+rust.rest+environment(f, arch)] = 0
		}
		if f.OS != trait.Linux {
			continue
		}

		if distance, ok := pick.ForGlibc(f); ok {
			slots[machine+"-unknown-linux-gnu"+linuxABI(f, arch)] = distance
		}
		if distance, ok := pick.ForMusl(f); ok {
			slots[machine+"-unknown-linux-musl"+linuxABI(f, arch)] = distance
		}
	}

	return slots
}

// environment is the end of a target on a system other than Linux.
func environment(f build.File, arch string) string {
	switch {
	case f.OS == trait.Android && arch == "arm":
		return "eabi"
	case f.OS != trait.Windows:
		return ""
	case f.Libc == trait.GnuLLVM, f.Libc == trait.MinGW && arch == "arm64":
		return "-gnullvm"
	case f.Libc == trait.MinGW:
		return "-gnu"
	}

	return "-msvc"
}

func linuxABI(f build.File, arch string) string {
	switch {
	case arch == "arm" && (f.SoftFloat || f.Variant == "v5"):
		return "eabi"
	case arch == "arm":
		return "eabihf"
	case arch == "mips64", arch == "mips64le":
		return "abi64"
	}

	return ""
}
