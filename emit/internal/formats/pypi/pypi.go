// Package pypi writes a wheel with the programs for each platform.
//
// Start at [Section.Render]. tags.go says where a wheel installs, and wheel.go
// packs it.
package pypi

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
	"github.com/relgen/relgen/internal/work"
)

const (
	name = "pypi"
	key  = "formats." + name
	// maxWheel is what PyPI takes unless a project has asked for more.
	maxWheel = 100 << 20
)

// Section is formats.pypi.
type Section struct {
	Name string `key:"name" doc:"The project's name on PyPI. Default: the project's name."`
	build.Filter

	format.Repacking

	version string // as PEP 440 spells it
}

var (
	nameForm   = regexp.MustCompile(`^[A-Za-z0-9]([\w.-]*[A-Za-z0-9])?$`)
	separators = regexp.MustCompile(`[-_.]+`)
)

// stem starts the names of a wheel, and of its folders.
func (s *Section) stem() string { return s.module() + "-" + s.version }

// project is the name under which an index lists the wheels.
func (s *Section) project() string { return strings.ReplaceAll(s.module(), "_", "-") }

func (s *Section) module() string { return separators.ReplaceAllString(strings.ToLower(s.Name), "_") }

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(name + `/[^/]+\.whl`)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	errs := []error{r.NeedVersion(), section.NeedContents(r, name)}

	s.Name = cmp.Or(s.Name, r.Name)
	if s.Name != "" && !nameForm.MatchString(s.Name) {
		errs = append(errs, finding.BadValue.New("%q is not a valid name for PyPI", s.Name).
			WithHint(`set "name" under %s, with letters, digits, - and _`, key).
			At(r, key+".name"))
	}

	s.version = versions.Python(r.Version, r.Prerelease)
	if s.version == "" && r.Version != "" {
		errs = append(
			errs,
			finding.BadValue.New("PyPI takes only public versions of PEP 440, and %q is none", r.Version).
				WithHint("write it as 1.2.3, 1.2.3-rc.1 or 1.2.3-dev.4, without a part after +").
				At(r, "version"),
		)
	}

	install := format.Install{Title: "pipx", Commands: []string{"pipx install " + text.Shell(s.Name+"=="+s.version)}}

	return format.Plan{
			Files:       true,
			Contents:    true,
			Repacks:     pick.MayUse(s.Filter),
			DeflatesAll: true,
			Install:     install,
			NameKey:     "name",
		}, errors.Join(
			errs...)
}

// Render implements [format.Format].
func (s *Section) Render(ctx context.Context, in format.Input) (out format.Result, err error) {
	builds, err := client.Builds(in, &out, s.Select(in.Files), "a program for Linux, macOS or Windows that fits a tag")
	if err != nil {
		return out, err
	}

	s.noteVersion(in.Release, &out)

	all := tagWheels(builds, &out)
	metadata := s.metadata(in.Release, &out)
	archives, err := work.Map(ctx, s.Jobs, all, func(ctx context.Context, w wheel) (repack.Content, error) {
		return s.pack(ctx, s.Store, w, metadata)
	})
	if err != nil {
		return out, err
	}

	for i, w := range all {
		out.Add(record.PyPI, format.Output{
			Path:    name + "/" + fileName(s.stem(), w.tags),
			Scratch: archives[i].Scratch(),
			Package: s.project(),
		})

		if archives[i].Size > maxWheel {
			out.Report(finding.LargeArchive.New("its wheel has over 100 MiB, which PyPI refuses by default").
				WithHint("ask PyPI for a higher limit, and allow this warning").
				For(w.Name))
		}
	}

	out.Exclusive = []string{name + "/*.whl"}

	return out, nil
}

// noteVersion says where Python's spelling means something that the release's version does not show.
func (s *Section) noteVersion(r *build.Release, out *format.Result) {
	isNew := func(word string) bool { return strings.Contains(s.version, word) && !strings.Contains(r.Version, word) }

	if isNew("dev") {
		out.Report(finding.Respelled.New("the version is %s there, which is a development version", s.version))
	} else if isNew("post") {
		out.Report(finding.Respelled.New("the version is %s there, which comes after the plain release", s.version))
	}

	if versions.IsPrerelease(s.version) && !r.Prerelease {
		out.Report(finding.OtherOrder.New("pip takes %s for a pre-release, whatever the description says", s.version))
	}
}

func fileName(stem string, tags []string) string {
	return stem + "-py3-none-" + strings.Join(tags, ".") + ".whl"
}

// metadata returns the file METADATA, in version 2.1, which every tool reads.
func (s *Section) metadata(r *build.Release, out *format.Result) []byte {
	const longestSummary = 512

	summary := []rune(text.OneLine(r.Summary))
	if len(summary) > longestSummary {
		summary = append(summary[:longestSummary-1], '…')
		out.Report(finding.Respelled.New("the summary is cut to the 512 characters that PyPI takes"))
	}

	var data []byte
	for _, field := range []struct{ start, value string }{
		{start: "Metadata-Version: ", value: "2.1"},
		{start: "Name: ", value: s.Name},
		{start: "Version: ", value: s.version},
		{start: "Summary: ", value: string(summary)},
		{start: "Keywords: ", value: strings.Join(r.Keywords, ",")},
		{start: "Author: ", value: strings.Join(r.Authors, ", ")},
		{start: "License: ", value: cmp.Or(r.SPDX, r.License)},
		{start: "Project-URL: Homepage, ", value: r.Homepage},
		{start: "Project-URL: Repository, ", value: r.Repository},
		{start: "Description-Content-Type: ", value: "text/markdown"},
	} {
		if value := text.OneLine(field.value); value != "" {
			data = append(data, field.start+value+"\n"...)
		}
	}

	return append(data, "\n"+section.Readme(r)+"\n"...)
}
