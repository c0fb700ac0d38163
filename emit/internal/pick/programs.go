package pick

import (
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// Build is a file with the programs to install from it.
type Build struct {
	build.File
	Programs []build.Program
}

// Names lists what the programs are called once installed, without ".exe".
func (b Build) Names() []string {
	var names []string
	for _, p := range b.Programs {
		names = append(names, p.Name)
	}

	return names
}

// Programs finds the programs to install in each of the files: those of
// "bins", or else the commands that all the files have. Each build has the same
// names in the same order.
func Programs(in format.Input, out *format.Result, files []build.File) ([]Build, error) {
	bins, err := listedBins(in.Release)
	if err == nil && len(bins) == 0 {
		bins, err = commonBins(in, out, files)
	}
	if err != nil {
		return nil, err
	}

	var builds []Build
	var errs []error
	for _, f := range files {
		b := Build{File: f}
		programs := indexPrograms(f)
		for _, bin := range bins {
			program, err := programs.find(bin, len(in.Bins) == 1)
			b.Programs = append(b.Programs, program)
			errs = append(errs, err)
		}
		builds = append(builds, b)
	}

	return builds, errors.Join(errs...)
}

// BinPath is an entry of "bins" without "./", and without an extension such as ".exe".
func BinPath(bin string) string {
	return trait.CommandOf(path.Clean(strings.ReplaceAll(bin, `\`, "/")))
}

func listedBins(r *build.Release) ([]string, error) {
	var bins []string
	byName := map[string]string{}
	for _, bin := range r.Bins {
		bin = BinPath(bin)
		other, taken := byName[path.Base(bin)]
		if taken && other != bin {
			return nil, finding.BadValue.New("%q and %q would be installed under one name", other, bin).
				WithHint(`remove one from "bins"`).
				At(r, "bins")
		}

		if !taken {
			byName[path.Base(bin)] = bin
			bins = append(bins, bin)
		}
	}

	return bins, nil
}

func commonBins(in format.Input, out *format.Result, files []build.File) ([]string, error) {
	holders := map[string][]string{}
	for _, f := range files {
		for _, name := range commands(f) {
			holders[name] = append(holders[name], f.Name)
		}
	}

	var common, partial, concerned []string
	for _, name := range slices.Sorted(maps.Keys(holders)) {
		if len(holders[name]) == len(files) {
			common = append(common, name)
		} else {
			partial = append(partial, name)
			concerned = append(concerned, holders[name]...)
		}
	}

	if len(common) == 0 {
		var table strings.Builder
		for _, f := range files {
			table.WriteString("\n  " + f.Name + ": " + commandList(f))
		}

		return nil, finding.MissingProgram.New("%s: no program is in all the files%s", in.Format, table.String()).
			WithHint(`name the programs in "bins", or leave files out with "exclude"`)
	}

	if len(partial) > 0 {
		doubt := finding.PartialProgram.New("not all platforms have %s, so none installs it", finding.List(partial)).
			WithHint(`list the programs to install in "bins"`).
			About(concerned...)
		if onlyLaunchersDiffer(files, partial) {
			doubt = doubt.AsNote()
		}

		out.Report(doubt)
	}

	return common, nil
}

// onlyLaunchersDiffer reports whether the commands are all launchers for one kind of system, of which
// software often has a few more.
func onlyLaunchersDiffer(files []build.File, partial []string) bool {
	return !slices.ContainsFunc(files, func(f build.File) bool {
		return !IsPortable(f) && slices.ContainsFunc(f.Contents.Programs, func(p build.Program) bool {
			_, isPartial := slices.BinarySearch(partial, p.Name)

			return p.Command && isPartial && !trait.IsBatch(p.Path)
		})
	})
}

// hasPrograms reports whether the file holds all of bins, or without those, any program.
func hasPrograms(f build.File, bins []string) bool {
	if len(bins) == 0 {
		return slices.ContainsFunc(f.Contents.Programs, func(p build.Program) bool { return p.Command })
	}

	programs := indexPrograms(f)

	return !slices.ContainsFunc(bins, func(bin string) bool { return len(programs.called(BinPath(bin), len(bins) == 1)) == 0 })
}

func commands(f build.File) []string {
	var names []string
	for _, p := range f.Contents.Programs {
		if p.Command {
			names = append(names, p.Name)
		}
	}
	slices.Sort(names)

	return slices.Compact(names)
}

func commandList(f build.File) string {
	if names := commands(f); len(names) > 0 {
		return finding.List(names)
	}
	return "no program"
}

// HasCommands reports whether a file is an archive or a program that holds what there is to install.
func HasCommands(r *build.Release, f build.File) bool {
	isUnpacked := f.Class == trait.Archive || f.Class == trait.Binary

	return isUnpacked && f.Contents != nil && hasPrograms(f, r.Bins)
}
