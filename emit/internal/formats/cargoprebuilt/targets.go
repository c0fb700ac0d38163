package cargoprebuilt

import (
	"cmp"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/libc"
	"github.com/relgen/relgen/internal/system"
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
	system.MacOS:   {rest: "apple-darwin", architectures: []string{"amd64", "arm64"}},
	system.Windows: {rest: "pc-windows", architectures: []string{"amd64", "arm64", "386"}},
	system.FreeBSD: {
		rest:          "unknown-freebsd",
		architectures: []string{"amd64", "arm64", "386", "riscv64", "ppc64", "ppc64le"},
	},
	system.NetBSD:    {rest: "unknown-netbsd", architectures: []string{"amd64", "arm64", "386"}},
	system.OpenBSD:   {rest: "unknown-openbsd", architectures: []string{"amd64", "arm64", "386", "riscv64", "ppc64"}},
	system.DragonFly: {rest: "unknown-dragonfly", architectures: []string{"amd64"}},
	system.Illumos:   {rest: "unknown-illumos", architectures: []string{"amd64", "arm64"}},
	system.Solaris:   {rest: "pc-solaris", architectures: []string{"amd64"}},
	system.Android:   {rest: "linux-android", architectures: []string{"amd64", "arm64", "386", "arm"}},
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
		if f.OS != system.Linux {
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
	case f.OS == system.Android && arch == "arm":
		return "eabi"
	case f.OS != system.Windows:
		return ""
	case f.Libc == libc.GnuLLVM, f.Libc == libc.MinGW && arch == "arm64":
		return "-gnullvm"
	case f.Libc == libc.MinGW:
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
