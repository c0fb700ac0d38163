package run

import (
	"bytes"
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

func collision(format string, args ...any) error {
	return finding.Collision.New(format, args...).
		WithHint("choose another name for the output, or another folder with --out")
}

// checkCollisions refuses outputs that would replace each other or an input. It
// ignores case, as macOS and Windows do.
func (p *plan) checkCollisions(outputs []Output) error {
	return errors.Join(checkAmong(outputs), p.checkAgainstInputs(outputs))
}

func checkAmong(outputs []Output) error {
	var errs []error
	taken := map[string]Output{}
	for _, o := range outputs {
		if other, ok := taken[strings.ToLower(o.Path)]; ok {
			errs = append(errs, collision("%s and %s would both write %s", other.Format, o.Format, o.Path))
		}
		taken[strings.ToLower(o.Path)] = o
	}

	for _, o := range outputs {
		for folder := path.Dir(o.Path); folder != "." && folder != "/"; folder = path.Dir(folder) {
			if other, ok := taken[strings.ToLower(folder)]; ok {
				const problem = "%s would write the file %s, which %s needs as a folder"
				errs = append(errs, collision(problem, other.Format, other.Path, o.Format))
			}
		}
	}

	return errors.Join(errs...)
}

func (p *plan) checkAgainstInputs(outputs []Output) error {
	protected := slices.Clone(p.inputs)
	published := map[string]bool{}
	for _, f := range p.release.Files {
		protected = append(protected, f.Path)
		published[strings.ToLower(f.Name)] = true
	}
	inputs := disk.Identify(protected...)

	var errs []error
	for _, o := range outputs {
		file := filepath.Join(p.release.Out, filepath.FromSlash(o.Path))
		switch {
		case inputs.Has(file), p.isExcludedBuild(o, file):
			const problem = "%s would overwrite %s, which is a built file or an input of this run"
			errs = append(errs, collision(problem, o.Format, file))
		case published[strings.ToLower(o.Path)]:
			const problem = "%s would write %s, and a built file is published under that name"
			errs = append(errs, collision(problem, o.Format, o.Path))
		}
	}

	return errors.Join(errs...)
}

// isExcludedBuild reports a file in dist that "exclude" hides, and that cannot
// be an earlier version of the text that would replace it.
func (p *plan) isExcludedBuild(o Output, file string) bool {
	if p.earlier.distInOut != "." || strings.Contains(o.Path, "/") {
		return false
	}

	isBinary := bytes.ContainsRune(disk.Head(file), 0)

	return isBinary && !p.earlier.has(build.File{Path: filepath.Join(p.release.Dist, o.Path)})
}
