// Package texlive writes a repository that tlmgr installs from, or adds a
// package to the one in out.
package texlive

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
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
}

type category string

var categories = []string{"Package", "Collection", "Scheme", "TLCore", "ConTeXt"}

func (c *category) UnmarshalText(word []byte) error {
	return format.LookUp(c, "category", categories, word)
}
func (category) Spellings() (values, others []string) { return categories, nil }

var (
	packageName  = regexp.MustCompile(`^\w[-.\w]*$`)
	reservedName = regexp.MustCompile(`^00texlive|\.(doc|source|ARCH|windows|win32|\w+-\w+)$`)
	languageForm = regexp.MustCompile(`^[-,\w]*$`)
	releaseForm  = regexp.MustCompile(`^(\d{4}[-.\w]*)?$`)
	yearForm     = regexp.MustCompile(`^(\d{4})?$`)
)

// Claims implements [format.Format].
func (*Section) Claims(*build.Release) []format.Claim {
	return format.Claims(name + `/(?:archive/[^/]+\.tar\.xz|tlpkg/texlive\.tlpdb[^/]*|[^/]+\.json)`)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	errs := []error{format.NeedContents(r, name)}
	check := func(at, value string, valid bool, hint string) {
		if !valid {
			errs = append(errs, finding.BadValue.New("TeX Live's database cannot hold %q as %s", value, at).
				WithHint("%s", hint).
				At(r, key+"."+at))
		}
	}
	const nameHint = "use letters, digits, - and _"
	s.Name = cmp.Or(s.Name, r.Name)
	check("name", s.Name, s.Name == "" || packageName.MatchString(s.Name) && !reservedName.MatchString(s.Name), "set \"name\" under "+key+", and "+nameHint)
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
	return format.Plan{Files: true, Contents: true}, errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, job *format.Job) error {
	old, err := load(job.Out)
	if err != nil {
		return err
	}
	packages, err := s.packages(ctx, job)
	if err != nil {
		return err
	}
	meter := job.Meter(contentSize(packages))
	err = format.Parallel(ctx, job.Workers, len(packages), func(ctx context.Context, i int) error {
		packages[i].meter = meter
		return s.revise(ctx, job, packages[i], old)
	})
	if err != nil {
		return err
	}
	db := slices.DeleteFunc(slices.Clone(old), s.owns)
	for _, p := range packages {
		db = db.with(p.object)
		for kind, c := range p.containers() {
			if p.archives[kind] != "" {
				job.Add(format.Output{Path: name + "/" + c.path, Scratch: p.archives[kind]})
			}
		}
	}
	if db, err = db.configure(s.MinRelease, s.Release); err != nil {
		return err
	}
	s.retire(job, old, db)
	if !slices.Contains(job.Signatures, sign.OpenPGPExtension) {
		job.Warn("tlmgr refuses an unsigned main repository\nhint: sign with an OpenPGP key; \"relgen keygen openpgp\" makes one")
	}
	return s.addIndex(job, db)
}

// owns reports whether o is this package, or holds its programs.
func (s *Section) owns(o *object) bool {
	platform, ok := strings.CutPrefix(o.Name, s.Name+".")
	return o.Name == s.Name || ok && o.BinFiles[platform] != nil
}

// retire removes the containers that this package no longer has, if they are
// as relgen wrote them.
func (s *Section) retire(job *format.Job, old, db database) {
	if _, err := os.Stat(filepath.Join(job.Out, name, s.Name+objectJSON)); err != nil {
		return
	}
	for _, o := range old {
		if !s.owns(o) {
			continue
		}
		now := db.find(o.Name)
		for kind, c := range o.containers() {
			if now != nil && *now.containers()[kind].checksum != "" {
				continue
			}
			if _, sum, err := measure(filepath.Join(job.Out, name, c.path)); err == nil && sum == *c.checksum {
				job.Obsolete = append(job.Obsolete, name+"/"+c.path)
			}
		}
	}
}

func (s *Section) addIndex(job *format.Job, db database) error {
	text := db.text()
	var compressed bytes.Buffer
	z, err := compression.NewWriter(&compressed)
	if err != nil {
		return err
	}
	_, written := z.Write(text)
	sums, hashed := build.Hash(bytes.NewReader(text), "sha512")
	whole, encodedWhole := db.json()
	own, encodedOwn := format.JSON(db.find(s.Name))
	if err := errors.Join(written, z.Close(), hashed, encodedWhole, encodedOwn); err != nil {
		return fmt.Errorf("%s: %w", databaseFile, err)
	}
	for _, o := range []format.Output{
		{Path: databaseFile, Data: text}, {Path: databaseFile + ".xz", Data: compressed.Bytes()},
		{Path: databaseFile + ".sha512", Data: []byte(format.HashLine(sums["sha512"], "texlive.tlpdb")), Signed: true},
		{Path: databaseJSON, Data: whole}, {Path: s.Name + objectJSON, Data: own},
	} {
		o.Path = name + "/" + o.Path
		job.Add(o)
	}
	return nil
}
