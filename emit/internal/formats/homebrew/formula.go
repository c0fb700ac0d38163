package homebrew

import (
	"maps"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/system"
)

// formula is what the template sees. License, Requirement and the steps are Ruby already.
type formula struct {
	Class, Desc, Homepage, Version, License string

	Requirement string
	Systems     []systemBlock
	Layouts     []layout
	Commands    []string
}

type systemBlock struct {
	Block    string
	Machines []machine
}

type machine struct {
	Block, URL, SHA256 string
	IsAbsent           bool
	Requirement        string
}

// layout is how to install the builds of some platforms.
type layout struct {
	Conditions []string
	Steps      []string
}

// words are Homebrew's for a system or an architecture. The second of each list is the first's only alternative.
type words struct{ own, block, condition, requirement string }

var (
	systems = [2]words{
		{system.MacOS, "on_macos", "OS.mac?", ":macos"},
		{system.Linux, "on_linux", "OS.linux?", ":linux"},
	}
	architectures = [2]words{
		{"arm64", "on_arm", "Hardware::CPU.arm?", "arch: :arm64"},
		{"amd64", "on_intel", "Hardware::CPU.intel?", "arch: :x86_64"},
	}
)

var client = pick.Client{
	Slots:    slots,
	Packings: []string{"", "zip", "tar", "tar.gz", "tar.xz", "tar.bz2", "tar.zst"},
}

func slots(f build.File) pick.Slots {
	all := pick.Slots{}
	for _, os := range systems {
		for _, arch := range architectures {
			if distance, ok := pick.ForGlibc(f); ok && f.OS == os.own && slices.Contains(f.Arch, arch.own) {
				all[os.own+"/"+arch.own] = distance
			}
		}
	}

	return all
}

// addPlatforms gives each an address, since a formula does not load without
// one. A platform without a build gets a requirement that it cannot meet.
func (f *formula) addPlatforms(r *build.Release, builds map[string]pick.Build) {
	downloads, _ := r.DownloadURL() // Plan has checked it
	standIn := builds[slices.Min(slices.Collect(maps.Keys(builds)))]
	f.Commands = standIn.Names()

	for i, os := range systems {
		s := systemBlock{Block: os.block}
		for j, arch := range architectures {
			other := architectures[1-j]
			b, isBuilt := builds[os.own+"/"+arch.own]
			_, hasOther := builds[os.own+"/"+other.own]
			m := machine{Block: arch.block, IsAbsent: !isBuilt}

			switch {
			case isBuilt:
				f.addLayout(os.condition+" && "+arch.condition, steps(b))
			case hasOther:
				b = standIn
				m.Requirement = other.requirement
			default:
				b = standIn
				f.Requirement = systems[1-i].requirement
			}

			m.URL = build.URL(downloads, b.Name)
			m.SHA256 = b.Sums["sha256"]
			s.Machines = append(s.Machines, m)
		}

		f.Systems = append(f.Systems, s)
	}
}

func (f *formula) addLayout(condition string, steps []string) {
	i := slices.IndexFunc(f.Layouts, func(l layout) bool { return slices.Equal(l.Steps, steps) })
	if i < 0 {
		i = len(f.Layouts)
		f.Layouts = append(f.Layouts, layout{Steps: steps})
	}

	f.Layouts[i].Conditions = append(f.Layouts[i].Conditions, condition)
}
