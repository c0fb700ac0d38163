package emit

import (
	"bytes"
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
)

// checkCollisions ignores case, as macOS and Windows do.
func (p *plan) checkCollisions(job *format.Job, outputs []Output) error {
	const hint = "choose another name for the output, or another folder with --out"
	var errs []error
	taken, published := map[string]Output{}, map[string]bool{}
	protected := slices.Clone(p.inputs)
	for _, f := range job.Files {
		protected, published[strings.ToLower(f.Name)] = append(protected, f.Path), true
	}
	for _, o := range outputs {
		if other, ok := taken[strings.ToLower(o.Path)]; ok {
			errs = append(errs, finding.Collision.New("%s and %s would both write %s", other.Format, o.Format, o.Path).
				WithHint(hint))
		}
		taken[strings.ToLower(o.Path)] = o
	}
	inputs := identify(protected)
	for _, o := range outputs {
		file := filepath.Join(job.Out, filepath.FromSlash(o.Path))
		for folder := path.Dir(o.Path); folder != "." && folder != "/"; folder = path.Dir(folder) {
			if other, ok := taken[strings.ToLower(folder)]; ok {
				errs = append(errs, finding.Collision.New("%s would write the file %s, which %s needs as a folder", other.Format, other.Path, o.Format).
					WithHint(hint))
			}
		}
		switch {
		case inputs.has(file), p.leftOut(job, o, file):
			errs = append(errs, finding.Collision.New("%s would overwrite %s, which is a built file or an input of this run", o.Format, file).
				WithHint(hint))
		case published[strings.ToLower(o.Path)]:
			errs = append(errs, finding.Collision.New("%s would write %s, and a built file is published under that name", o.Format, o.Path).
				WithHint(hint))
		}
	}
	return errors.Join(errs...)
}

// leftOut reports a file in dist that "exclude" hides, and that cannot be an
// earlier version of the text that would replace it.
func (p *plan) leftOut(job *format.Job, o Output, file string) bool {
	return p.claims.distInOut == "." && !strings.Contains(o.Path, "/") && bytes.ContainsRune(head(file), 0) && !p.claims.cover(build.File{Path: filepath.Join(job.Dist, o.Path)})
}
