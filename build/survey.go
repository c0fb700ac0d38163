package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/classify"
	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/dist"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/version"
	"github.com/relgen/relgen/internal/finding"
)

// Options say where a release is described and override the description.
// Their paths are relative to the working directory.
type Options struct {
	// Description is the path of the YAML file. It may be empty.
	Description string
	// Sections, if not nil, points to a struct that takes further top-level
	// keys. Its fields have the tags `key:"name"` and `doc:"for the schema"`.
	Sections any

	Name, Dist, Out, Version, Tag, Date string
}

// Survey reads the description and lists the built files without opening
// them, except to find those that GoReleaser renames.
// It goes on after an error so that one run finds them all: the release
// is nil only if the description cannot be read at all.
func Survey(ctx context.Context, o Options) (*Release, error) {
	r, badDescription := load(o)
	if r == nil {
		return nil, badDescription
	}

	r.list(ctx)
	badDate := r.findDate(ctx)
	badVersion := r.findVersionAndTag(ctx, o)
	r.classifyByName(r.stated.Files)

	return r, errors.Join(badDescription, badDate, badVersion, r.checkDownloadURL())
}

// Schema returns the JSON Schema of a description. sections is as in [Options].
func Schema(sections any) ([]byte, error) { return description.Schema(sections) }

// list finds the built files. Its error waits for [Release.NeedFiles], since some formats need no file.
func (r *Release) list(ctx context.Context) {
	r.goReleaser = goreleaser.Open(r.Dist)
	var listing dist.Listing
	listing, r.noDist = dist.List(ctx, dist.Options{
		Dist:        r.Dist,
		Out:         r.Out,
		Description: r.descriptionFile,
		Project:     r.Name,
		Filter:      r.stated.Filter,
		GoReleaser:  r.goReleaser,
	})
	for _, f := range listing.Files {
		r.Files = append(r.Files, fileOf(f))
	}
	for _, f := range listing.Signatures {
		r.signatures = append(r.signatures, fileOf(f))
	}
	for _, f := range listing.Nested {
		nested := fileOf(f)
		nested.Class = platform.Parse(f.Name, r.Name, "").Class
		r.nested = append(r.nested, nested)
	}
	r.report(listing.Findings...)
}

func (r *Release) findDate(ctx context.Context) (err error) {
	r.SourceDate, err = version.SourceDate()
	if err != nil {
		return err
	}
	r.Date = string(r.stated.Date)
	if r.Date == "" {
		r.Date = version.Date(ctx, r.SourceDate, r.goReleaser, r.folder)
	}
	return nil
}

// findVersionAndTag returns what is wrong with the stated ones. That there is no version waits for
// [Release.NeedVersion], since some formats need none.
func (r *Release) findVersionAndTag(ctx context.Context, o Options) error {
	d := r.stated
	sources := version.Sources{
		Project:       r.Name,
		VersionFlag:   o.Version,
		StatedVersion: d.Version,
		StatedTag:     strings.TrimSpace(cmp.Or(o.Tag, d.Tag)),
		GoReleaser:    r.goReleaser,
		Description:   r,
	}
	// Without a description, no folder is known to be the project's.
	if r.document != nil {
		sources.WorkTree = r.folder
	}
	for _, f := range r.Files {
		sources.FileNames = append(sources.FileNames, f.Name)
	}
	finder, badFlag := version.NewFinder(ctx, sources)
	r.Version, r.noVersion = finder.Version(ctx)

	var badTag error
	r.Tag, r.TagGuess, badTag = finder.Tag(ctx, r.Version)

	var doubt *Finding
	r.Prerelease, doubt = finder.IsPrerelease(ctx, r.Version, r.Tag)
	if d.Prerelease != nil {
		r.Prerelease = *d.Prerelease
	} else if doubt != nil {
		r.report(*doubt)
	}

	return errors.Join(badFlag, badTag)
}

func (r *Release) project() classify.Project {
	return classify.Project{Name: r.Name, Version: r.Version, Bins: r.Bins}
}

// classifyByName fills in what the names and the corrections say.
func (r *Release) classifyByName(corrections []description.Correction) {
	matched := make([]bool, len(corrections))
	for i := range r.Files {
		f := &r.Files[i]
		classified := f.classified()
		for j, c := range corrections {
			if description.MatchAny(c.Match, f.relative) {
				classified.Stated.Merge(c)
				matched[j] = true
			}
		}

		classified.ReadName(r.project())
		f.adopt(classified)
	}

	findEditions(r.Files)

	for i, c := range corrections {
		if !matched[i] && len(r.Files) > 0 {
			r.report(finding.Of(finding.UnmatchedCorrection.New("the entry for %q matches no release file", c.Match).
				WithHint("correct its glob, or remove it").
				At(r, fmt.Sprintf("files[%d]", i)))...)
		}
	}

	slices.SortFunc(r.Files, func(a, b File) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.relative, b.relative))
	})
}
