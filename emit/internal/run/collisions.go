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
	"github.com/relgen/relgen/sign"
)

func collision(format string, args ...any) error {
	return finding.Collision.New(format, args...).
		WithHint("choose another name for the output, or another folder with --out")
}

// checkCollisions refuses outputs that would replace each other, an input, or a file that is not this
// project's. It ignores case, as macOS and Windows do.
func (r *run) checkCollisions(d *delivery) error {
	written := r.written(d)
	if err := errors.Join(checkAmong(written), r.checkAgainstInputs(written)); err != nil {
		return err
	}

	var errs []error
	for _, o := range d.outputs {
		errs = append(errs, finding.By(o.format.Name, r.owners.CheckReplacing(o.Output, o.sha256, o.format.asOwner())))
	}

	for _, file := range r.foreignSignatures(d) {
		errs = append(errs, finding.Collision.New("a signature would replace %s, which relgen did not write", file).
			WithHint("move it away, or choose another folder with --out"))
	}

	if last := r.lastRecord(); last.Name != "" && last.Name != r.release.Name {
		errs = append(errs, collision("the record would replace %s, which belongs to %s", last.Path(), last.Name))
	}

	return errors.Join(errs...)
}

// foreignSignatures lists the files at the paths of this run's signatures that are not relgen's.
func (r *run) foreignSignatures(d *delivery) (files []string) {
	for _, subject := range r.subjects(d) {
		if subject.ClearSigned != "" {
			if !r.owners.IsOwnClearSigned(disk.Relative(r.release.Out, subject.ClearSigned)) {
				files = append(files, subject.ClearSigned)
			}

			continue
		}

		for _, kind := range r.keys.Kinds {
			if file := subject.Path + kind.Extension; !r.owners.IsOwnSignature(disk.Relative(r.release.Out, file), kind) {
				files = append(files, file)
			}
		}
	}

	return files
}

// protected returns the built files and the inputs, which nothing may replace or remove.
func (p *plan) protected() disk.FileSet {
	files := slices.Clone(p.inputs)
	for _, f := range p.release.Files {
		files = append(files, f.Path)
	}

	return disk.Identify(files...)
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
	published := map[string]bool{}
	for _, f := range p.release.Files {
		published[strings.ToLower(f.Name)] = true
	}
	inputs := p.protected()

	var errs []error
	for _, o := range outputs {
		file := p.inOut(o.Path)
		switch {
		case inputs.Has(file), p.isExcludedBuild(o, file):
			const problem = "%s would overwrite %s, which is a built file or an input of this run"
			errs = append(errs, finding.By(o.Format, inputCollision(o, problem, file)))
		case published[strings.ToLower(o.Path)]:
			const problem = "%s would write %s, and a built file is published under that name"
			errs = append(errs, inputCollision(o, problem, o.Path))
		}
	}

	return errors.Join(errs...)
}

// inputCollision is the error of an output that meets a built file or an input. A signature cannot have another
// name, and one is a built file only by "include".
func inputCollision(o Output, problem, file string) error {
	isItsKind := func(kind sign.Kind) bool { return strings.HasSuffix(o.Path, kind.Extension) }
	if !slices.ContainsFunc(sign.Kinds(), isItsKind) {
		return collision(problem, o.Format, file)
	}

	return finding.Collision.New(problem, o.Format, file).
		WithHint(`narrow "include" so that it leaves the other signature out, or do not let relgen sign that file`)
}

// isExcludedBuild reports a file in dist that "exclude" hides, and that cannot
// be an earlier version of the text that would replace it.
func (p *plan) isExcludedBuild(o Output, file string) bool {
	if !p.earlier.IsDistOut() || strings.Contains(o.Path, "/") {
		return false
	}

	isBinary := bytes.ContainsRune(disk.Head(file), 0)

	return isBinary && !p.earlier.Has(build.File{Path: filepath.Join(p.release.Dist, o.Path)})
}
