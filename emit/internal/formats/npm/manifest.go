package npm

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/node"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

const (
	generator  = "relgen"
	muslSuffix = "-musl"
)

// manifest is a package.json.
type manifest struct {
	Name        string           `json:"name"`
	Version     string           `json:"version"`
	Description string           `json:"description,omitempty"`
	Keywords    []string         `json:"keywords,omitempty"`
	License     string           `json:"license,omitempty"`
	Author      string           `json:"author,omitempty"`
	Homepage    string           `json:"homepage,omitempty"`
	Repository  *node.Repository `json:"repository,omitempty"`
	Generator   string           `json:"generator"`

	Bin                  map[string]string `json:"bin,omitempty"`
	OptionalDependencies map[string]string `json:"optionalDependencies,omitempty"`

	OS   []string `json:"os,omitempty"`
	CPU  []string `json:"cpu,omitempty"`
	Libc []string `json:"libc,omitempty"`
	// PreferUnplugged makes Yarn put the programs on disk.
	PreferUnplugged bool `json:"preferUnplugged,omitempty"`
}

func (s *Section) describe(r *build.Release, out *format.Result) manifest {
	return manifest{
		Name:        s.Name,
		Version:     node.NoteVersion(r, out),
		Description: text.OneLine(r.Summary),
		Keywords:    r.Keywords,
		License:     node.License(r, out),
		Author:      cmp.Or(r.Authors...),
		Homepage:    r.Homepage,
		Repository:  node.RepositoryOf(r),
		Generator:   generator,
	}
}

// target is a platform's package. Its JSON is what the launcher reads.
type target struct {
	Package  string            `json:"package"`
	OS       string            `json:"os"`
	CPUs     []string          `json:"cpus,omitempty"`
	Libc     string            `json:"libc,omitempty"`
	GlibcMin string            `json:"glibcMin,omitempty"`
	Commands map[string]string `json:"commands"` // their paths in the package

	build pick.Build
}

// anything stands for every system but Windows, or for every processor.
const anything = "any"

// portableSlots are those of a file for any system. Its copy for Linux serves all but Windows.
var portableSlots = map[string]pick.Slots{trait.Linux: {anything: 0}, trait.Windows: {"win32-" + anything: 0}}

func slots(f build.File) pick.Slots {
	if pick.IsPortable(f) {
		return portableSlots[f.OS]
	}

	all := pick.Slots{}
	for _, platform := range node.Platforms(f) {
		if distance, ok := pick.ForGlibc(f); ok {
			all[platform] = distance
		}

		if distance, ok := pick.ForMusl(f); ok && f.OS == trait.Linux {
			all[platform+muslSuffix] = distance
		}
	}

	return all
}

// targets lists the platforms' packages. A build that serves both C libraries gets
// one package, which asks for neither.
func (s *Section) targets(builds map[string]pick.Build) []target {
	var all []target
	for _, slot := range slices.Sorted(maps.Keys(builds)) {
		b := builds[slot]
		platform, isMusl := strings.CutSuffix(slot, muslSuffix)
		servesBoth := builds[platform].Name == builds[platform+muslSuffix].Name

		t := target{Package: s.Name + "-" + slot, GlibcMin: b.GlibcMin, Commands: map[string]string{}, build: b}
		t.OS, t.CPUs = machinesOf(platform, builds)

		switch {
		case servesBoth && isMusl:
			continue
		case isMusl:
			t.Libc = trait.Musl
		case !servesBoth && pick.MayNeedGlibc(b.File):
			t.Libc = trait.Glibc
		}

		for _, p := range b.Programs {
			t.Commands[p.Name] = treeFolder + b.StartInTree(p)
		}

		all = append(all, t)
	}

	return all
}

// machinesOf returns the system and the processors that a platform's package serves. No processor means
// all. Where macOS or Windows has no build for Arm, the one for Intel serves there too.
func machinesOf(platform string, builds map[string]pick.Build) (os string, cpus []string) {
	os, cpu, _ := strings.Cut(platform, "-")
	_, hasArm := builds[os+"-arm64"]

	switch {
	case cpu == "" || cpu == anything:
		return os, nil
	case cpu == "x64" && !hasArm && (os == "darwin" || os == "win32"):
		return os, []string{cpu, "arm64"}
	}

	return os, []string{cpu}
}

func (t target) manifest(m manifest) manifest {
	m.Description = "The programs of " + m.Name + " for " + strings.TrimPrefix(t.Package, m.Name+"-")
	m.Name = t.Package
	m.Keywords = nil // a search should find only the launcher
	m.OS = []string{t.OS}
	if t.OS == anything {
		m.OS = []string{"!win32"}
	}

	m.CPU = t.CPUs
	m.Libc = strings.Fields(t.Libc)
	m.PreferUnplugged = true

	return m
}
