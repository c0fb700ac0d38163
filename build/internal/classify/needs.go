package classify

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/archive"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

// libraryIndex finds an archive's own libraries as a loader would.
type libraryIndex struct {
	contents *archive.Contents
	byPath   map[string]archive.Entry
	byName   map[string]entryList // in lower case
	// isRequired has the libraries outside the archive that something cannot start without.
	isRequired map[string]bool
	// steps bounds the work on one archive. Beyond it, the needs are not complete.
	steps int
}

const maxSteps = 2_000_000

func newLibraryIndex(contents *archive.Contents) *libraryIndex {
	l := &libraryIndex{contents: contents, byPath: map[string]archive.Entry{}, byName: map[string]entryList{}}
	l.isRequired = map[string]bool{}
	for _, e := range entryList(contents.Entries).where(isNative) {
		name := strings.ToLower(path.Base(e.Path))
		l.byPath[e.Path] = e
		l.byName[name] = append(l.byName[name], e)
	}

	return l
}

// needs follows the imports of programs through the archive's libraries.
func (l *libraryIndex) needs(programs ...archive.Entry) *Needs {
	own := map[string]bool{}
	foreign := map[string]bool{}
	versions := map[string]bool{}

	type load struct{ program, importer archive.Entry }
	var pending []load
	for _, p := range programs {
		pending = append(pending, load{program: p, importer: p})
	}

	for ; len(pending) > 0 && l.steps <= maxSteps; pending = pending[1:] {
		next := pending[0]
		for _, wanted := range next.importer.Imports {
			library, found := l.find(wanted.Name, next.program, next.importer)
			switch {
			case !found:
				name := nameOutside(wanted.Name, next.program, next.importer)
				foreign[name] = true
				l.isRequired[name] = l.isRequired[name] || !wanted.IsOptional
				for _, version := range wanted.Versions {
					versions[version] = true
				}
			case !own[library.Path]:
				own[library.Path] = true
				own[library.Real] = true
				pending = append(pending, load{program: next.program, importer: library})
			}
		}
	}

	return &Needs{
		Libraries: slices.Sorted(maps.Keys(own)),
		System:    slices.Sorted(maps.Keys(foreign)),
		Versions:  slices.Sorted(maps.Keys(versions)),
		GlibcMin:  glibcFloor(versions),
	}
}

// ofTheSystem matches libraries that a loader takes from the system unless it
// is led elsewhere, even if the archive has a copy, as a toolchain does.
var ofTheSystem = regexp.MustCompile(`(?i)^(` +
	`lib(c|m|dl|rt|pthread|util|resolv|anl|nsl|crypt)\.so(\.\d+)?|ld(-.*|64)?\.so\.\d+|libc\.musl-.*|` +
	`/usr/lib/.*|/System/.*|(api|ext)-ms-.*|(kernel32|ntdll|msvcrt|ucrtbase)\.dll)$`)

// find returns the archive's library for an import. It looks where the loader
// would. A library that lies elsewhere counts too, since a script or the user may
// lead the loader there.
func (l *libraryIndex) find(name string, program, importer archive.Entry) (archive.Entry, bool) {
	fits := func(e archive.Entry) bool {
		l.steps++
		return e.Index != importer.Index && runsOn(e, program.OS, program.Arch)
	}

	l.steps++
	for _, place := range searchedPaths(name, program, importer) {
		if e, ok := l.at(place); ok && fits(e) {
			return e, true
		}
	}
	if ofTheSystem.MatchString(name) {
		return archive.Entry{}, false
	}

	var best archive.Entry
	for _, e := range l.byName[strings.ToLower(path.Base(name))] {
		isBeside := path.Dir(e.Path) == path.Dir(program.Real)
		sameName := program.OS == trait.Windows || path.Base(e.Path) == path.Base(name)
		if sameName && fits(e) && (best.Path == "" || isBeside) {
			best = e
		}
	}

	return best, best.Path != ""
}

// at returns the library at a place, which may lead through linked folders.
func (l *libraryIndex) at(place string) (archive.Entry, bool) {
	l.steps++
	if l.contents.Links == nil {
		return archive.Entry{}, false
	}

	folder, name := path.Split(place)
	folder, err := l.contents.Links.Resolve(folder)
	e, ok := l.byPath[path.Join(folder, name)]

	return e, ok && err == nil
}

// searchedPaths lists the paths in the archive that a library's name stands for.
func searchedPaths(name string, program, importer archive.Entry) []string {
	var all []string
	add := func(written string, owner archive.Entry) {
		start, rest, _ := strings.Cut(written, "/")
		switch start {
		case "$ORIGIN", "${ORIGIN}", "@loader_path":
			all = append(all, path.Dir(owner.Real)+"/"+rest)
		case "@executable_path":
			all = append(all, path.Dir(program.Real)+"/"+rest)
		}
	}

	add(name, importer)
	if searched := strings.TrimPrefix(name, "@rpath/"); searched != name || !strings.Contains(name, "/") {
		for _, owner := range []archive.Entry{importer, program} {
			for _, folder := range owner.Search {
				add(folder+"/"+searched, owner)
			}
		}
	}

	return all
}

var glibcVersion = regexp.MustCompile(`^GLIBC_(\d+\.\d+)`)

// glibcFeatures are versions that name a feature, with the release that brought it.
var glibcFeatures = map[string]string{
	"GLIBC_ABI_DT_RELR":       "2.36",
	"GLIBC_ABI_DT_X86_64_PLT": "2.42",
	"GLIBC_ABI_GNU2_TLS":      "2.42",
	"GLIBC_ABI_GNU_TLS":       "2.42",
}

func glibcFloor(needed map[string]bool) (floor string) {
	for version := range needed {
		floor = versions.MaxNumbers(floor, glibcFeatures[version])
		if m := glibcVersion.FindStringSubmatch(version); m != nil {
			floor = versions.MaxNumbers(floor, m[1])
		}
	}

	return floor
}

// nameOutside names a library that the archive lacks. Where macOS is told to search a folder of the
// system or of a package for it, that is its path there.
func nameOutside(name string, program, importer archive.Entry) string {
	searched, isSearched := strings.CutPrefix(name, "@rpath/")
	for _, folder := range slices.Concat(importer.Search, program.Search) {
		if found := path.Join(folder, searched); isSearched && !outside.IsMissing(trait.MacOS, found) {
			return found
		}
	}

	return name
}

// learnNeeds finds what the file's programs need. It warns of a library that a command cannot start without and
// that is nowhere, and notes one that users may have to install.
func (r *inspectedFile) learnNeeds(libraries *libraryIndex) {
	native := r.native.where(r.runs)
	r.Needs = *libraries.needs(native.prefer(isExecutable)...)
	if !r.Static { // a program may load any library by its name
		r.Needs.GlibcMin = libraries.needs(native...).GlibcMin
	}

	var missing, uncommon []string
	for _, library := range r.requiredLibraries(libraries) {
		if outside.IsMissing(r.OS, library) {
			missing = append(missing, library)
		} else if r.OS == trait.Linux && !outside.IsOnEveryLinux(library) {
			uncommon = append(uncommon, library)
		}
	}

	if len(missing) > 0 {
		const problem = "it cannot start without %s, which is neither in the archive nor part of the system"
		r.report(finding.MissingLibrary.New(problem, finding.List(missing)).
			WithHint("put the library into the archive, or link statically"))
	}
	if len(uncommon) > 0 {
		r.report(finding.OutsideLibraries.New("it needs %s, which not every Linux has", finding.List(uncommon)).
			WithHint(`tell your users in "install_notes", or put the library into the archive`))
	}
}

// requiredLibraries lists those outside the archive that an installed program cannot start without.
func (r *inspectedFile) requiredLibraries(libraries *libraryIndex) (required []string) {
	isInstalled := r.installedPrograms()
	for _, p := range r.Contents.Programs {
		if p.Needs != nil && isInstalled(p) {
			required = append(required, p.Needs.System...)
		}
	}

	slices.Sort(required)

	isOptional := func(library string) bool { return !libraries.isRequired[library] }

	return slices.DeleteFunc(slices.Compact(required), isOptional)
}
