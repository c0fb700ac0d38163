package pick

import (
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// programIndex finds a file's programs by the last part of a path.
type programIndex struct {
	file   build.File
	byName map[string][]build.Program // a bare program is under ""
}

func indexPrograms(f build.File) programIndex {
	x := programIndex{file: f, byName: map[string][]build.Program{}}
	for _, p := range f.Contents.Programs {
		names := []string{x.fold(p.Name), x.fold(path.Base(BinPath(p.Path)))}
		if p.Path == "" {
			names = []string{""}
		}

		for _, name := range slices.Compact(names) {
			x.byName[name] = append(x.byName[name], p)
		}
	}

	return x
}

// fold returns what the file's system compares names by.
func (x programIndex) fold(name string) string {
	if x.file.OS == trait.Windows {
		return strings.ToLower(name)
	}

	return name
}

var programOrder = FirstOf(
	Prefer(func(p build.Program) bool { return p.Command }),
	Avoid(func(p build.Program) bool { return p.Script }),
	Lowest(func(p build.Program) int { return strings.Count(p.Path, "/") }),
	Avoid(func(p build.Program) bool { return path.Ext(p.Path) == ".sh" }),
	InOrder(func(p build.Program) string { return trait.ExtensionOf(p.Path) }, trait.BatchExtensions...),
)

// called returns the programs that fit bin best. A bare program has no name of its own, so it takes that of the
// only bin.
func (x programIndex) called(bin string, onlyBin bool) []build.Program {
	var found []build.Program
	for _, p := range slices.Concat(x.byName[""], x.byName[x.fold(path.Base(bin))]) {
		endsInBin := func(whole string) bool { return strings.HasSuffix(x.fold("/"+whole), x.fold("/"+bin)) }
		fitsBare := p.Path == "" && (onlyBin || p.Name == path.Base(bin))
		if fitsBare || endsInBin(path.Join(path.Dir(p.Path), p.Name)) || endsInBin(BinPath(p.Path)) {
			found = append(found, p)
		}
	}
	if len(found) == 0 {
		return nil
	}

	best := slices.MinFunc(found, programOrder)

	return slices.DeleteFunc(found, func(p build.Program) bool { return programOrder(p, best) > 0 })
}

func (x programIndex) find(bin string, onlyBin bool) (build.Program, error) {
	f := x.file
	found := x.called(bin, onlyBin)
	if len(found) == 0 {
		return build.Program{}, finding.MissingProgram.
			New(`the program %q of "bins" is missing; it holds %s`, bin, commandList(f)).
			WithHint(`correct "bins", or leave the file out with "exclude"`).
			For(f.Name)
	}

	program := found[0]
	for _, other := range found {
		if other.Index != program.Index {
			return program, finding.Tie.New("both %s and %s could be the program %q", program.Path, other.Path, bin).
				WithHint(`write its path in "bins"`).
				For(f.Name)
		}
	}
	program.Name = path.Base(bin)

	return program, nil
}
