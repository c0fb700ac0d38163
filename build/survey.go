package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/goreleaser"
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
	var d description
	var errs []error
	r := &Release{folder: "."}
	if o.Description != "" {
		document, err := d.decode(o.Description, o.Sections)
		if document == nil {
			return nil, err
		}
		r.document = document
		r.folder = filepath.Dir(o.Description)
		errs = append(errs, err)
	}
	errs = append(errs,
		override(&d.Name, "--name", o.Name),
		override(&d.Date, "--date", o.Date),
	)

	r.Name = string(d.Name)
	r.DisplayName = cmp.Or(strings.TrimSpace(d.DisplayName), string(d.Name))
	r.Summary = strings.TrimSpace(d.Summary)
	r.Description = d.Description
	r.License = strings.TrimSpace(d.License)
	r.SPDX = spellSPDX(r.License)
	r.Homepage = string(d.Homepage)
	r.Repository = string(d.Repository)
	r.downloadURL = d.DownloadURL
	r.Authors = d.Authors
	r.Bins = d.Bins
	r.Inspect = d.Inspect == nil || *d.Inspect
	r.Dist = filepath.Clean(cmp.Or(o.Dist, r.Path(cmp.Or(d.Dist, "dist"))))
	r.Out = r.Dist
	if o.Out != "" || d.Out != "" {
		r.Out = filepath.Clean(cmp.Or(o.Out, r.Path(d.Out)))
	}

	for _, code := range d.Allow {
		r.Allow = append(r.Allow, string(code))
	}

	r.goReleaser = goreleaser.Open(r.Dist)
	r.noDist = r.list(ctx, d.Filter, o.Description)
	errs = append(errs, r.findDate(ctx, d.Date, r.goReleaser))

	t, err := r.newTagging(ctx, o, d)
	t.goReleaser = r.goReleaser
	r.findVersion(ctx, t)
	errs = append(errs, err, r.findTag(ctx, t))

	r.classify(d.Files)
	if d.DownloadURL != "" {
		_, err := r.expandURL("download_url", d.DownloadURL, cmp.Or(r.Version, "0"))
		errs = append(errs, err)
	}
	return r, errors.Join(errs...)
}

func override(value interface{ UnmarshalText([]byte) error }, flag, text string) error {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	if err := value.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}

	return nil
}

// classify fills in what the names and the corrections say.
func (r *Release) classify(corrections []correction) {
	matched := make([]bool, len(corrections))
	for i := range r.Files {
		f := &r.Files[i]
		for j, c := range corrections {
			if matchAny(c.Match, f.relative) {
				f.stated.merge(c)
				matched[j] = true
			}
		}

		f.readName(r.Name, r.Version)
	}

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
