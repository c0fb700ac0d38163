package pick

import (
	"context"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// StandsAlone reports whether the programs need nothing else of their archive.
func (b Build) StandsAlone() bool {
	isInstalled := map[int]bool{}
	for _, p := range b.Programs {
		isInstalled[p.Index] = true
		if p.Needs != nil && len(p.Needs.Libraries) > 0 {
			return false
		}
	}

	// A command that is not installed may be a helper of one that is.
	isHelper := func(p build.Program) bool { return p.Command && !isInstalled[p.Index] }

	return b.Contents.Data == "" && !b.IsJar() && !slices.ContainsFunc(b.Contents.Programs, isHelper)
}

// IsJar reports whether the file is a lone jar, which is started with "java -jar".
func (b Build) IsJar() bool { return b.IsBare() && trait.IsJar(b.Name) }

// IsBare reports whether the file is a program itself, be it compressed or not.
func (b Build) IsBare() bool { return b.Programs[0].Path == "" }

// Wrapper is the folders that only wrap the archive's files, each with its slash.
func (b Build) Wrapper() (folders string) {
	for name := range strings.SplitSeq(b.Contents.Folder, "/") {
		if name == "" || name == "bin" || strings.HasSuffix(name, ".app") {
			break
		}

		folders += name + "/"
	}

	return folders
}

// PathInTree is where a program lies among the files of [Build.Tree].
func (b Build) PathInTree(p build.Program) string {
	if b.IsBare() {
		return b.FileName(p)
	}

	return strings.TrimPrefix(p.Path, b.Wrapper())
}

// StartInTree is the file among those of [Build.Tree] that starts a program. A link is a copy there,
// and would not find what lies beside its target. So a link into another folder starts that target.
func (b Build) StartInTree(p build.Program) string {
	if p.IsLink && path.Dir(p.Target) != path.Dir(p.Path) {
		return strings.TrimPrefix(p.Target, b.Wrapper())
	}

	return b.PathInTree(p)
}

// Tree returns all files of the build below a new folder, without their
// wrapper and with copies in place of links.
func (b Build) Tree(ctx context.Context, store *repack.Store, folder string) ([]repack.File, error) {
	files, err := b.files(ctx, store)
	isProgram := map[string]bool{}
	for _, p := range b.Programs {
		isProgram[p.Path] = true
		isProgram[p.Target] = true
	}

	wrapper := b.Wrapper()
	for i, f := range files {
		files[i].Executable = f.Executable || isProgram[f.Path]
		files[i].Path = folder + strings.TrimPrefix(f.Path, wrapper)
	}

	return files, err
}

func (b Build) files(ctx context.Context, store *repack.Store) ([]repack.File, error) {
	if b.IsBare() {
		return b.Alone(ctx, store)
	}

	archive, err := store.Unpack(ctx, b.File)
	if err != nil {
		return nil, err
	}

	tree, err := archive.Tree()

	return tree.Files, err
}

// BuildsBySlot is [Programs] for the winners, by their slots.
func BuildsBySlot(in format.Input, out *format.Result, winners Winners) (map[string]Build, error) {
	builds, err := Programs(in, out, winners.Files())
	if err != nil {
		return nil, err
	}

	bySlot := map[string]Build{}
	for slot, f := range winners {
		bySlot[slot] = builds[slices.IndexFunc(builds, func(b Build) bool { return identity(b.File) == identity(f) })]
	}

	return bySlot, nil
}

// Builds is [Client.Choose] and [BuildsBySlot]. wanted says what the format needs, for when there is none.
func (c Client) Builds(
	in format.Input,
	out *format.Result,
	files []build.File,
	wanted string,
) (map[string]Build, error) {
	c.NeedsContents = true
	winners, err := c.Choose(in, out, files)
	if err != nil {
		return nil, err
	}

	if len(winners) == 0 {
		return nil, format.Nothing(in.Format, wanted)
	}

	return BuildsBySlot(in, out, winners)
}

var commandName = regexp.MustCompile(`^[\pL\d_][\pL\d_.+-]*$`)

// CheckCommands refuses the programs that a client cannot write a launcher for.
func (b Build) CheckCommands(format string) error {
	for _, name := range b.Names() {
		if !commandName.MatchString(name) {
			return finding.BadFileName.New("%s cannot install a command called %q", format, name).
				WithHint(`name it with letters, digits and ._+-, or choose others with "bins"`).
				For(b.Name)
		}
	}

	return nil
}
