// Package texlive writes a repository that tlmgr installs from, or adds a
// package to the one in out.
//
// Start at [Section.Render]. object.go is a package's entry, database.go the list
// of them, and container.go packs the files.
package texlive

import (
	"cmp"
	"context"
	"crypto/sha512"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/sign"
)

const (
	name = "texlive"
	key  = "formats." + name
)

// Section is formats.texlive.
type Section struct {
	Name        string              `key:"name" doc:"The package's name. Default: the project's name."`
	Revision    *int64              `key:"revision" doc:"A number that rises with each change. Default: the date, or one more than the last."`
	Category    category            `key:"category" doc:"The kind of package. Default: Package."`
	Depends     []string            `key:"depends" doc:"The packages that this one needs."`
	Executes    []string            `key:"executes" doc:"Actions on installation, such as addMap hello.map."`
	PostActions []string            `key:"postactions" doc:"Actions after installation, such as script file=..."`
	Catalogue   map[string][]string `key:"catalogue" doc:"Catalogue data by key, such as topics and ctan. The key name is the package's name in the catalogue."`
	DocFiles    []docFile           `key:"docfiles" doc:"Details and languages of documentation files."`
	MinRelease  string              `key:"minrelease" doc:"The oldest TeX Live that may use the repository. Default: 2016."`
	Release     string              `key:"release" doc:"The newest TeX Live that may use it. Default: 3000-any."`
	build.Filter

	format.Repacking
	format.Signing
}

type category string

var categories = []string{"Package", "Collection", "Scheme", "TLCore", "ConTeXt"}

func (c *category) UnmarshalText(word []byte) error {
	return section.LookUp(c, "category", categories, word)
}
func (category) Spellings() (values, others []string) { return categories, nil }

var (
	packageName  = regexp.MustCompile(`^\w[-.\w]*$`)
	reservedName = regexp.MustCompile(`^00texlive|\.(doc|source|ARCH|windows|win32|\w+-\w+)$`)
	languageForm = regexp.MustCompile(`^[-,\w]*$`)
	releaseForm  = regexp.MustCompile(`^(\d{4}[-.\w]*)?$`)
	yearForm     = regexp.MustCompile(`^(\d{4})?$`)
)

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.Patterns(name + `/(?:archive/[^/]+\.tar\.xz|tlpkg/texlive\.tlpdb[^/]*|[^/]+\.json)`)
}

// Wrote implements [format.Recognizer]. A repository is built upon, so all of its files count as ours
// where there is a database.
func (*Section) Wrote(r *build.Release, _ string) bool {
	_, err := os.Stat(filepath.Join(r.Out, name, databaseFile))

	return err == nil
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	errs := []error{section.NeedContents(r, name)}
	check := func(setting, value string, valid bool, hint string) {
		if !valid {
			errs = append(errs, finding.BadValue.New("TeX Live's database cannot hold %q as %s", value, setting).
				WithHint("%s", hint).
				At(r, key+"."+setting))
		}
	}

	const nameHint = "use letters, digits, - and _"
	s.Name = cmp.Or(s.Name, r.Name)
	validName := s.Name == "" || (packageName.MatchString(s.Name) && !reservedName.MatchString(s.Name))
	check("name", s.Name, validName, `set "name" under `+key+", and "+nameHint)
	check("minrelease", s.MinRelease, yearForm.MatchString(s.MinRelease), "write a year")
	check("release", s.Release, releaseForm.MatchString(s.Release), "write a year, or 3000-any")
	check("revision", "0", s.Revision == nil || *s.Revision > 0, "revisions start at 1")

	for _, depend := range s.Depends {
		check("depends", depend, nameForm.MatchString(depend), "list one package per entry")
	}
	for _, subject := range slices.Sorted(maps.Keys(s.Catalogue)) {
		check("catalogue", subject, nameForm.MatchString(subject), nameHint)
	}
	for _, d := range s.DocFiles {
		check("docfiles", d.Language, languageForm.MatchString(d.Language), "write a language as en or pt-br")
	}

	isBuild := pick.MayUse(build.Filter{Exclude: s.Exclude})
	repacks := func(f build.File) bool {
		return isBuild(f) || ((pick.IsTeXTree(f) || len(s.Include) > 0) && len(s.Select([]build.File{f})) > 0)
	}

	return format.Plan{Files: true, Contents: true, Repacks: repacks, NameKey: "name"}, errors.Join(errs...)
}

// rendering is one rendering of the section.
type rendering struct {
	*Section
	in  format.Input
	out *format.Result
	old database // what out held before
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, in format.Input) (out format.Result, err error) {
	r := &rendering{Section: s, in: in, out: &out}
	r.old, err = s.load(in, &out)
	if err != nil {
		return out, err
	}

	packages, err := r.packages(ctx)
	if err != nil {
		return out, err
	}

	revise := func(p *newPackage) error { return r.revise(ctx, p) }
	if err := cmp.Or(work.Errors(ctx, s.Jobs, packages, revise)...); err != nil {
		return out, err
	}

	db := slices.DeleteFunc(slices.Clone(r.old), s.owns)
	for _, p := range packages {
		db = db.with(p.object)
		for kind, c := range p.containers() {
			if p.archives[kind] != "" {
				out.Add(record.TeXLive, format.Output{Path: name + "/" + c.path, Scratch: p.archives[kind]})
			}
		}
	}
	db, err = db.configure(s.MinRelease, s.Release)
	if err != nil {
		return out, err
	}

	db = db.withPlatforms()
	r.retire(ctx, db)
	if !s.Signs(sign.OpenPGPExtension) {
		out.Report(finding.NoOpenPGP.New("tlmgr refuses an unsigned main repository").
			WithHint(`sign with an OpenPGP key; "relgen keygen openpgp" makes one`))
	}
	err = r.addIndex(ctx, db)

	return out, err
}

// owns reports whether o is this package, or holds its programs.
func (s *Section) owns(o *object) bool {
	platform, ok := strings.CutPrefix(o.Name, s.Name+".")
	return o.Name == s.Name || (ok && o.BinFiles[platform] != nil)
}

// retire removes the containers that this package no longer has, if they are
// as relgen wrote them.
func (r *rendering) retire(ctx context.Context, db database) {
	folder := filepath.Join(r.in.Out, name)
	if _, err := os.Stat(filepath.Join(folder, r.Name+objectJSON)); err != nil {
		return
	}

	for _, o := range r.old {
		if !r.owns(o) {
			continue
		}

		now := db.find(o.Name)
		for kind, c := range o.containers() {
			if now != nil && *now.containers()[kind].checksum != "" {
				continue
			}
			if sum := checksum(ctx, filepath.Join(folder, c.path)); sum != "" && sum == *c.checksum {
				r.out.Obsolete = append(r.out.Obsolete, name+"/"+c.path)
			}
		}
	}
}

func (r *rendering) addIndex(ctx context.Context, db database) error {
	plain := db.text()
	compressed, err := r.compressByLibrary(ctx, []repack.Content{repack.Text(plain)})
	if err != nil {
		return err
	}

	whole, err := db.json()
	if err != nil {
		return err
	}

	own, err := text.JSON(db.find(r.Name))
	if err != nil {
		return err
	}

	hashLine := text.HashLine(fmt.Sprintf("%x", sha512.Sum512(plain)), path.Base(databaseFile))
	for _, output := range []format.Output{
		{Path: databaseFile, Data: plain},
		{Path: databaseFile + ".xz", Scratch: compressed.Scratch()},
		{Path: databaseFile + ".sha512", Data: []byte(hashLine), Signed: true},
		{Path: databaseJSON, Data: whole},
		{Path: r.Name + objectJSON, Data: own},
	} {
		output.IsShared = !strings.HasSuffix(output.Path, objectJSON)
		output.Path = name + "/" + output.Path
		r.out.Add(record.TeXLive, output)
	}

	return nil
}
