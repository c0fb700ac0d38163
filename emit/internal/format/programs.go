package format

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
)

// BinPath is an entry of "bins" without "./" and ".exe".
func BinPath(bin string) string {
	bin = path.Clean(strings.ReplaceAll(bin, `\`, "/"))
	if strings.EqualFold(path.Ext(bin), ".exe") {
		return bin[:len(bin)-len(".exe")]
	}
	return bin
}

// HasPrograms reports whether the file holds all listed programs, or with none
// listed, any.
func (j *Job) HasPrograms(f build.File) bool {
	if len(j.Bins) == 0 {
		return len(commands(f)) > 0
	}
	return !slices.ContainsFunc(j.Bins, func(bin string) bool { return len(j.matches(f, BinPath(bin))) == 0 })
}

func commands(f build.File) (names []string) {
	for _, p := range f.Contents.Programs {
		if p.Command {
			names = append(names, p.Name)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// Distinct lists the picked files once each, by name.
func Distinct(picked map[string]build.File) []build.File {
	files := slices.SortedFunc(maps.Values(picked), func(a, b build.File) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(files, func(a, b build.File) bool { return a.Name == b.Name })
}

// Programs finds the programs to install in each of the files: those of
// "bins", or else the commands that all the files have. The lists are by file
// name, and have the same names in the same order.
func (j *Job) Programs(files []build.File) (map[string][]build.Program, error) {
	bins, err := j.bins(files)
	if err != nil {
		return nil, err
	}
	found := map[string][]build.Program{}
	var errs []error
	for _, f := range files {
		for _, bin := range bins {
			switch matches := j.matches(f, bin); {
			case len(matches) == 0:
				errs = append(errs, finding.MissingProgram.New(`%s: the program %q of "bins" is missing; it holds %s`, f.Name, bin, listing(f)).
					WithHint(`correct "bins", or leave the file out with "exclude"`))
			case slices.ContainsFunc(matches, func(p build.Program) bool { return p.Index != matches[0].Index }):
				errs = append(errs, finding.Tie.New("%s: both %s and %s could be the program %q", f.Name, matches[0].Path, matches[len(matches)-1].Path, bin).
					WithHint(`write its path in "bins"`))
			default:
				matches[0].Name = path.Base(bin)
				found[f.Name] = append(found[f.Name], matches[0])
			}
		}
	}
	return found, errors.Join(errs...)
}

func listing(f build.File) string {
	const most = 8
	names := commands(f)
	if len(names) > most {
		names = append(names[:most], "...")
	} else if len(names) == 0 {
		return "no program"
	}
	return strings.Join(names, ", ")
}

func (j *Job) bins(files []build.File) ([]string, error) {
	var bins []string
	for _, bin := range j.Bins {
		bin = BinPath(bin)
		if i := slices.IndexFunc(bins, func(other string) bool { return path.Base(other) == path.Base(bin) }); i < 0 {
			bins = append(bins, bin)
		} else if bins[i] != bin {
			return nil, finding.BadValue.New("%q and %q would be installed under one name", bins[i], bin).
				WithHint(`remove one from "bins"`).
				At(j, "bins")
		}
	}
	if len(bins) > 0 {
		return bins, nil
	}
	count, holdings := map[string]int{}, ""
	for _, f := range files {
		for _, name := range commands(f) {
			count[name]++
		}
		holdings += "\n  " + f.Name + ": " + listing(f)
	}
	var partial []string
	for _, name := range slices.Sorted(maps.Keys(count)) {
		if count[name] == len(files) {
			bins = append(bins, name)
		} else {
			partial = append(partial, name)
		}
	}
	if len(bins) == 0 {
		return nil, finding.MissingProgram.New("%s: no program is in all the files%s", j.Format, holdings).
			WithHint(`name the programs in "bins", or leave files out with "exclude"`)
	}
	if len(partial) > 0 {
		j.Warn("not all platforms have %s, so none installs it\nhint: list the programs to install in \"bins\"", strings.Join(partial, ", "))
	}
	return bins, nil
}

// matches returns the best programs for bin: commands, then compiled ones,
// then those nearest the top.
func (j *Job) matches(f build.File, bin string) (best []build.Program) {
	fold := func(s string) string { return s }
	if f.OS == "windows" {
		fold = strings.ToLower
	}
	rank := func(p build.Program) []int {
		return []int{Last(!p.Command), Last(p.Script), strings.Count(p.Path, "/")}
	}
	for _, p := range f.Contents.Programs {
		whole := "/" + path.Join(path.Dir(p.Path), p.Name)
		if p.Path == "" && (len(j.Bins) == 1 || p.Name == path.Base(bin)) { // a bare program takes the one name there is
			return []build.Program{p}
		}
		if !strings.HasSuffix(fold(whole), fold("/"+bin)) {
			continue
		}
		if len(best) == 0 || slices.Compare(rank(p), rank(best[0])) < 0 {
			best = []build.Program{p}
		} else if slices.Equal(rank(p), rank(best[0])) {
			best = append(best, p)
		}
	}
	return best
}
