package texlive

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// relocated stands for the tree that the client installs into.
const relocated = "RELOC/"

// pack is a package with the files of its three containers.
type pack struct {
	*object
	members  [3][]member
	archives [3]string // scratch files
	meter    *format.Meter
}

// packages returns the main package, and one for each platform's programs.
func (s *Section) packages(ctx context.Context, job *format.Job) ([]*pack, error) {
	f, err := s.findTree(job)
	if err != nil {
		return nil, err
	}
	tree, err := readTree(ctx, job, f)
	if err != nil {
		return nil, err
	}
	main := &pack{object: s.describe(job)}
	for _, m := range tree {
		kind, listed := runContainer, relocated+m.path
		switch {
		case strings.HasPrefix(m.path, "doc/"):
			kind, main.DocFiles, main.DocSize = docContainer, append(main.DocFiles, docFile{File: listed}), main.DocSize+blocks(m)
		case strings.HasPrefix(m.path, "source/"):
			kind, main.SrcFiles, main.SrcSize = srcContainer, append(main.SrcFiles, listed), main.SrcSize+blocks(m)
		default:
			main.RunFiles, main.RunSize = append(main.RunFiles, listed), main.RunSize+blocks(m)
		}
		main.members[kind] = append(main.members[kind], m)
	}
	if err := s.annotate(job, main.DocFiles); err != nil {
		return nil, err
	}
	programs, err := s.programPackages(ctx, job, f)
	if len(programs) > 0 {
		main.Depends = lines(append(main.Depends, s.Name+".ARCH"))
	}
	return append([]*pack{main}, programs...), err
}

func contentSize(packages []*pack) (total int64) {
	for _, p := range packages {
		for _, m := range slices.Concat(p.members[:]...) {
			total += m.size
		}
	}
	return total
}

func blocks(m member) int64 {
	const size = 4096
	return (m.size + size - 1) / size
}

// lines puts each text on one line, in the order in which tlmgr keeps them.
func lines(texts []string) (all []string) {
	for _, text := range texts {
		if line := format.OneLine(text); line != "" {
			all = append(all, line)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *Section) describe(job *format.Job) *object {
	catalogue := map[string]string{"version": job.Version, "license": job.License, "contact-home": job.Homepage, "contact-repository": job.Repository}
	for subject, words := range s.Catalogue {
		catalogue[subject] = strings.Join(words, " ")
	}
	for subject, text := range catalogue {
		catalogue[subject] = format.OneLine(text)
	}
	o := &object{
		Name: s.Name, Category: cmp.Or(string(s.Category), categories[0]), Catalogue: catalogue["name"], Relocated: true,
		ShortDesc: format.OneLine(job.Summary), LongDesc: format.OneLine(job.Description),
		Depends: lines(s.Depends), Executes: lines(s.Executes), PostActions: lines(s.PostActions), CatalogueData: catalogue,
	}
	maps.DeleteFunc(catalogue, func(subject, text string) bool { return subject == "name" || text == "" })
	return o
}

func (s *Section) annotate(job *format.Job, files []docFile) error {
	var errs []error
	for _, given := range s.DocFiles {
		found := false
		for i, d := range files {
			if strings.HasSuffix("/"+d.File, "/"+strings.TrimPrefix(given.File, "./")) {
				// The database has no way to escape a quote.
				files[i], found = docFile{d.File, strings.ReplaceAll(format.OneLine(given.Details), `"`, "'"), given.Language}, true
			}
		}
		if !found {
			errs = append(errs, finding.BadValue.New("the tree has no documentation file %q", given.File).
				WithHint("write its path, which starts with doc/").
				At(job, key+".docfiles"))
		}
	}
	return errors.Join(errs...)
}
