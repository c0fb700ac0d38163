package texlive

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/text"
)

// relocated stands for the tree that the client installs into.
const relocated = "RELOC/"

// newPackage is a package with the files of its three containers.
type newPackage struct {
	*object
	members  [3][]repack.File
	archives [3]string // scratch files

}

// packages returns the main package, and one for each platform's programs.
func (r *rendering) packages(ctx context.Context) ([]*newPackage, error) {
	f, err := r.findTree(r.in.Files)
	if err != nil {
		return nil, err
	}

	tree, err := readTree(ctx, r.Store, f)
	if err != nil {
		return nil, err
	}

	main := &newPackage{object: r.describe(r.in.Release)}
	for _, m := range tree {
		main.add(m)
	}
	if err := r.annotate(r.in.Release, main.DocFiles); err != nil {
		return nil, err
	}

	r.noteUnusedMaps(tree)

	programs, err := r.programPackages(ctx, f)
	if len(programs) > 0 {
		main.Depends = sortedLines(append(main.Depends, r.Name+".ARCH"))
	}

	return append([]*newPackage{main}, programs...), err
}

// noteUnusedMaps adds a note if the tree has font maps and none is turned on. One
// that is may be a choice among several.
func (r *rendering) noteUnusedMaps(tree []repack.File) {
	if slices.ContainsFunc(r.Executes, addsMap.MatchString) {
		return
	}

	var names, actions []string
	for _, f := range tree {
		isMap := strings.HasPrefix(f.Path, "fonts/map/") && path.Ext(f.Path) == ".map"
		if name := path.Base(f.Path); isMap && !slices.Contains(names, name) {
			names = append(names, name)
			actions = append(actions, "addMap "+name)
		}
	}

	if len(names) > 0 {
		r.out.Report(
			finding.UnusedFontMap.New("pdftex finds no font of %s, since nothing turns it on", finding.List(names)).
				WithHint("add the line `executes: [%s]` under %s", strings.Join(actions, ", "), key),
		)
	}
}

var addsMap = regexp.MustCompile(`^\s*add(Mixed|Kanji)?Map\s`)

// add puts a file of the tree into the container for its top folder.
func (p *newPackage) add(m repack.File) {
	listed := relocated + m.Path
	switch {
	case strings.HasPrefix(m.Path, "doc/"):
		p.members[docContainer] = append(p.members[docContainer], m)
		p.DocFiles = append(p.DocFiles, docFile{File: listed})
		p.DocSize += blocks(m)
	case strings.HasPrefix(m.Path, "source/"):
		p.members[srcContainer] = append(p.members[srcContainer], m)
		p.SrcFiles = append(p.SrcFiles, listed)
		p.SrcSize += blocks(m)
	default:
		p.members[runContainer] = append(p.members[runContainer], m)
		p.RunFiles = append(p.RunFiles, listed)
		p.RunSize += blocks(m)
	}
}

func blocks(m repack.File) int64 {
	const size = 4096
	return (m.Size + size - 1) / size
}

// sortedLines puts each text on one line, in the order in which tlmgr keeps them.
func sortedLines(texts []string) []string { return slices.Sorted(slices.Values(text.Lines(texts))) }

func (s *Section) describe(r *build.Release) *object {
	catalogue := map[string]string{
		"version":            r.Version,
		"license":            r.License,
		"contact-home":       r.Homepage,
		"contact-repository": r.Repository,
	}

	for subject, words := range s.Catalogue {
		catalogue[subject] = strings.Join(words, " ")
	}

	for subject, value := range catalogue {
		catalogue[subject] = text.OneLine(value)
	}

	o := &object{
		Name:          s.Name,
		Category:      cmp.Or(string(s.Category), categories[0]),
		Catalogue:     catalogue["name"],
		Relocated:     true,
		ShortDesc:     text.OneLine(r.Summary),
		LongDesc:      text.OneLine(r.Description),
		Depends:       sortedLines(s.Depends),
		Executes:      sortedLines(s.Executes),
		PostActions:   sortedLines(s.PostActions),
		CatalogueData: catalogue,
	}

	maps.DeleteFunc(catalogue, func(subject, text string) bool { return subject == "name" || text == "" })

	return o
}

func (s *Section) annotate(r *build.Release, files []docFile) error {
	var errs []error
	for _, given := range s.DocFiles {
		found := false
		for i, d := range files {
			if strings.HasSuffix("/"+d.File, "/"+strings.TrimPrefix(given.File, "./")) {
				// The database has no way to escape a quote.
				files[i].Details = strings.ReplaceAll(text.OneLine(given.Details), `"`, "'")
				files[i].Language = given.Language
				found = true
			}
		}

		if !found {
			errs = append(errs, finding.BadValue.New("the tree has no documentation file %q", given.File).
				WithHint("write its path, which starts with doc/").
				At(r, key+".docfiles"))
		}
	}

	return errors.Join(errs...)
}
