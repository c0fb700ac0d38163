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
	"github.com/relgen/relgen/internal/libc"
	"github.com/relgen/relgen/internal/system"
	"github.com/relgen/relgen/internal/text"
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
	CPU      string            `json:"cpu"`
	Libc     string            `json:"libc,omitempty"`
	GlibcMin string            `json:"glibcMin,omitempty"`
	Commands map[string]string `json:"commands"` // their paths in the package

	build pick.Build
}

func slots(f build.File) pick.Slots {
	all := pick.Slots{}
	for _, platform := range node.Platforms(f) {
		if distance, ok := pick.ForGlibc(f); ok {
			all[platform] = distance
		}

		if distance, ok := pick.ForMusl(f); ok && f.OS == system.Linux {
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
		t.OS, t.CPU, _ = strings.Cut(platform, "-")

		switch {
		case servesBoth && isMusl:
			continue
		case isMusl:
			t.Libc = libc.Musl
		case t.OS == system.Linux && !servesBoth && b.Libc != "":
			t.Libc = libc.Glibc
		}

		for _, p := range b.Programs {
			t.Commands[p.Name] = treeFolder + b.PathInTree(p)
		}

		all = append(all, t)
	}

	return all
}

func (t target) manifest(m manifest) manifest {
	m.Description = "The programs of " + m.Name + " for " + strings.TrimPrefix(t.Package, m.Name+"-")
	m.Name = t.Package
	m.OS = []string{t.OS}
	m.CPU = []string{t.CPU}
	m.Libc = strings.Fields(t.Libc)
	m.PreferUnplugged = true

	return m
}
