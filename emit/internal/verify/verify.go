package verify

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
)

// Checker is a format that can find its manifests in a folder, and say what they state.
type Checker interface {
	Check(context.Context, *Folder)
}

// Request says what to verify. Its fields mean the same as those of emit.VerifyOptions.
type Request struct {
	Dir, Dist     string
	Files         []string
	Keys          map[string][]string
	IgnoreMissing bool
	Progress      func(done, total int64)

	Checkers    []Checker
	Description string // the name of a description that may lie near the folder
}

// Run verifies a folder, or single files. The verdict is nil if no check could be made.
func Run(ctx context.Context, o Request) (*Verdict, error) {
	keys, err := trust.Read(o.Keys)
	if err != nil {
		return nil, err
	}
	parts, err := o.parts(ctx)
	if err != nil {
		return nil, err
	}
	t := tally{Verdict: &Verdict{}, unchecked: map[string]string{}}
	for _, p := range parts {
		p.Keys = keys
		p.IgnoreMissing = o.IgnoreMissing
		p.Progress = o.Progress
		result, err := p.check(ctx, o.Checkers)
		if err != nil {
			return nil, err
		}
		t.add(p, result)
	}
	return t.verdict(o, keys), ctx.Err()
}

// part is a folder to verify, or some files of one.
type part struct {
	Options
	prefix string // of the files' names, as the user has typed it
}

func (p part) check(ctx context.Context, checkers []Checker) (Result, error) {
	folder, err := Open(p.Options)
	if err != nil {
		return Result{}, err
	}

	folder.readRecords()
	for _, checker := range checkers {
		checker.Check(ctx, folder)
	}
	folder.followRecords()
	folder.followPageRecords()

	return folder.Judge(ctx), nil
}

func (o Request) parts(ctx context.Context) ([]part, error) {
	if len(o.Files) == 0 {
		dir := cmp.Or(o.Dir, ".")

		return []part{{Options: Options{Dir: dir, Dist: o.Dist, Built: ownFiles(ctx, dir, o.Dist, o.Description)}}}, nil
	}

	if o.Dir+o.Dist != "" {
		return nil, finding.Usage.New(
			"files are checked by what lies beside them, and no folder can be named with them",
		)
	}

	var all []part
	for _, file := range o.Files {
		if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
			return nil, finding.NoFiles.New("%s: no such file", file).WithHint("name files, or else one folder")
		}

		prefix, name := filepath.Split(file)
		i := slices.IndexFunc(all, func(p part) bool { return p.prefix == prefix })
		if i < 0 {
			i = len(all)
			all = append(all, part{Options: Options{Dir: cmp.Or(prefix, ".")}, prefix: prefix})
		}

		all[i].Only = append(all[i].Only, name)
	}

	return all, nil
}

// ownFiles lists the built files as emit would, where the folder is a
// publisher's own: that of --dist, or the dist of a description nearby.
func ownFiles(ctx context.Context, dir, dist, descriptionName string) map[string]string {
	descriptions := []string{descriptionName, filepath.Join(cmp.Or(dist, dir), "..", descriptionName)}
	if dist != "" {
		descriptions = append(descriptions, "")
	}

	for _, description := range descriptions {
		r, _ := build.Load(build.Options{Description: description, Dist: dist}) // its faults are emit's to report
		if r == nil || !disk.Identify(r.Dist).Has(cmp.Or(dist, dir)) {
			continue
		}

		paths := map[string]string{}
		for _, f := range r.List(ctx).Files {
			paths[f.Name] = disk.Relative(r.Dist, f.Path)
		}

		return paths
	}

	return nil
}
