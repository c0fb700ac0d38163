package homebrew

import (
	"maps"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
)

// formula is what the template sees. License, Requirement and the steps are Ruby already.
type formula struct {
	Class, Desc, Homepage, Version, License string
	VersionScheme                           int

	Requirement             string
	Systems                 []systemBlock
	InstallBlocks           []installBlock
	Dependencies, Conflicts []string
	PreservesRpath          bool
	Caveats                 string
	Test                    []string
	Commands                []string
}

type systemBlock struct {
	Block    string
	Machines []machine
}

type machine struct {
	Block, URL, SHA256 string
	Dependencies       []string
	IsAbsent           bool
	Requirement        string
}

// installBlock is how to install the builds of some platforms.
type installBlock struct {
	Conditions []string
	Steps      []string
}

// brewNames are Homebrew's for a system or an architecture. The second of each list is the first's only alternative.
type brewNames struct{ goName, block, condition, requirement string }

var (
	systems = [2]brewNames{
		{goName: trait.MacOS, block: "on_macos", condition: "OS.mac?", requirement: ":macos"},
		{goName: trait.Linux, block: "on_linux", condition: "OS.linux?", requirement: ":linux"},
	}
	architectures = [2]brewNames{
		{goName: "arm64", block: "on_arm", condition: "Hardware::CPU.arm?", requirement: "arch: :arm64"},
		{goName: "amd64", block: "on_intel", condition: "Hardware::CPU.intel?", requirement: "arch: :x86_64"},
	}
)

var client = pick.Client{
	Slots:    slots,
	Declares: func(p outside.Package) bool { return p.Formula != "" },
	Packings: []string{"", "zip", "tar", "tar.gz", "tar.xz", "tar.bz2", "tar.zst"},
}

func slots(f build.File) pick.Slots {
	all := pick.Slots{}
	for _, os := range systems {
		for _, arch := range architectures {
			if distance, ok := pick.ForGlibc(f); ok && f.OS == os.goName && slices.Contains(f.Arch, arch.goName) {
				all[os.goName+"/"+arch.goName] = distance
			}
		}
	}

	return all
}

// addPlatforms adds a block for each of Homebrew's platforms. Each needs an
// address, or the formula does not load. So a platform without a build borrows
// one, and gets a requirement that it cannot meet.
func (f *formula) addPlatforms(r *build.Release, builds map[string]pick.Build, steps func(pick.Build) []string) {
	downloads, _ := r.DownloadURL() // Plan has checked it
	standIn := builds[slices.Min(slices.Collect(maps.Keys(builds)))]
	f.Commands = standIn.Names()

	for i, os := range systems {
		s := systemBlock{Block: os.block}
		for j, arch := range architectures {
			other := architectures[1-j]
			b, isBuilt := builds[os.goName+"/"+arch.goName]
			_, hasOther := builds[os.goName+"/"+other.goName]
			m := machine{Block: arch.block, IsAbsent: !isBuilt}

			switch {
			case isBuilt:
				f.addInstallBlock(os.condition+" && "+arch.condition, steps(b))
				m.Dependencies = f.furtherDependencies(b)
				f.PreservesRpath = f.PreservesRpath || mayHoldMacLibraries(b)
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

// mayHoldMacLibraries reports whether Homebrew must be kept from rewriting the names by which a build's
// libraries are found. Any tree counts, since no program's header names a library that is loaded late.
func mayHoldMacLibraries(b pick.Build) bool {
	return b.OS == trait.MacOS && !b.IsBare() && !b.StandsAlone()
}

// furtherDependencies lists the formulas that a build needs and the description does not name.
func (f *formula) furtherDependencies(b pick.Build) (names []string) {
	for _, needed := range outside.Packages(b.System) {
		if !slices.Contains(f.Dependencies, needed.Formula) {
			names = append(names, needed.Formula)
		}
	}
	if b.IsJar() && !slices.ContainsFunc(f.Dependencies, javaFormula.MatchString) {
		names = append(names, "openjdk")
	}

	return names
}

func (f *formula) addInstallBlock(condition string, steps []string) {
	i := slices.IndexFunc(f.InstallBlocks, func(l installBlock) bool { return slices.Equal(l.Steps, steps) })
	if i < 0 {
		i = len(f.InstallBlocks)
		f.InstallBlocks = append(f.InstallBlocks, installBlock{Steps: steps})
	}

	f.InstallBlocks[i].Conditions = append(f.InstallBlocks[i].Conditions, condition)
}
