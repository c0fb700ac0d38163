package texlive

import (
	"archive/tar"
	"context"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/repack"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trait"
)

// treeFolders are the top folders of a TeX tree.
var treeFolders = strings.Fields("tex doc source fonts bibtex makeindex metafont metapost scripts dvips dvipdfmx " +
	"context omega asymptote mft pbibtex tex4ht texdoc ttf2pk web2c xindy")

// findTree takes the archive that "include" names, or else a *.tds.zip, or else
// an upload for CTAN that holds one.
func (s *Section) findTree(all []build.File) (build.File, error) {
	var archives, named, holders, sources []build.File
	for _, f := range s.Select(all) {
		if f.Contents == nil || (f.Packing != "zip" && !strings.HasPrefix(f.Packing, "tar")) {
			continue
		}

		archives = append(archives, f)
		switch {
		case pick.IsTeXTree(f):
			named = append(named, f)
		case len(innerTrees(f)) == 1:
			holders = append(holders, f)
		case f.OS == trait.Source || f.OS == "":
			sources = append(sources, f)
		}
	}

	files := sources
	switch {
	case len(named) > 0:
		files = named
	case len(holders) > 0 || len(s.Include) == 0:
		files = holders
	case len(archives) == 1:
		files = archives
	}

	if len(files) == 0 {
		return build.File{}, finding.NothingToPublish.
			New("texlive has nothing to publish: it needs a TeX tree in an archive").
			WithHint(`add a *.tds.zip to the built files, or name the archive with "include" under %s`, key)
	}

	slices.SortStableFunc(files, pick.SoundFirst)
	if len(files) > 1 && pick.SoundFirst(files[0], files[1]) == 0 {
		return build.File{}, finding.Tie.
			New("texlive takes one TeX tree, and %s and %s fit equally well", files[0].Name, files[1].Name).
			WithHint(`name one with "include" under %s`, key)
	}

	return files[0], nil
}

func innerTrees(f build.File) []string {
	return slices.DeleteFunc(slices.Clone(f.Contents.Archives), func(member string) bool {
		return !pick.IsTeXTree(build.File{Name: member})
	})
}

// readTree returns the files of a tree in order, without the folders that wrap it.
func readTree(ctx context.Context, store *repack.Store, f build.File) ([]repack.File, error) {
	files, err := unpack(ctx, store, f)
	if err != nil {
		return nil, err
	}

	inner := innerTrees(f)
	if tree, err := unwrap(f, files); len(inner) != 1 || (err == nil && pick.IsTeXTree(f)) {
		return tree, err
	}

	i := slices.IndexFunc(files, func(member repack.File) bool { return member.Path == inner[0] })
	if i < 0 {
		return unwrap(f, files)
	}

	zip, err := store.Write(func(w io.Writer) error { return files[i].CopyTo(ctx, w) })
	if err != nil {
		return nil, err
	}

	f = build.File{Name: f.Name + ": " + inner[0], Path: zip.Scratch(), Size: zip.Size, Packing: "zip"}
	files, err = unpack(ctx, store, f)
	if err != nil {
		return nil, err
	}

	return unwrap(f, files)
}

func unpack(ctx context.Context, store *repack.Store, f build.File) ([]repack.File, error) {
	archive, err := store.Unpack(ctx, f)
	if err != nil {
		return nil, err
	}

	tree, err := archive.Tree()
	if err == nil && len(tree.Dangling) > 0 {
		err = finding.BadArchive.New("%s: its link %q does not lead to a file", f.Name, tree.Dangling[0]).
			WithHint("pack the files themselves instead of the link")
	}

	return tree.Files, err
}

// outerFolders returns the folders that hold all of the sorted files, and are no part of the tree.
func outerFolders(files []repack.File) (folders string) {
	for len(files) > 0 {
		top, _, nested := strings.Cut(strings.TrimPrefix(files[0].Path, folders), "/")
		holdsAll := strings.HasPrefix(files[len(files)-1].Path, folders+top+"/")
		if !nested || !holdsAll || slices.Contains(treeFolders, top) {
			break
		}

		folders += top + "/"
	}

	return folders
}

func unwrap(f build.File, files []repack.File) (tree []repack.File, err error) {
	outer := outerFolders(files)
	isTree := false
	for _, m := range files {
		m.Path = strings.TrimPrefix(m.Path, outer)
		if err := checkPath(f, m.Path); err != nil {
			return nil, err
		}

		top, _, nested := strings.Cut(m.Path, "/")
		isTree = isTree || (nested && slices.Contains(treeFolders, top))
		tree = append(tree, m)
	}

	if !isTree {
		return nil, finding.WrongLayout.
			New("%s is not laid out as a TeX tree: it has no folder such as tex, doc or fonts", f.Name).
			WithHint("put the files under tex/latex/NAME/ and doc/latex/NAME/")
	}

	return tree, nil
}

func checkPath(f build.File, file string) error {
	const longestName = 100

	problem := ""
	switch {
	case !utf8.ValidString(file) || strings.ContainsFunc(file, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\\'
	}):
		problem = "TeX Live's database cannot hold a name with a space, a backslash or a control character, " +
			"or one that is not UTF-8"
	case len(file) > longestName && (repack.File{Path: file}).Header().Format != tar.FormatUSTAR:
		problem = "the name is too long for a ustar container"
	case strings.HasPrefix(file, "tlpkg/"):
		problem = "the folder tlpkg belongs to tlmgr"
	default:
		return nil
	}

	return finding.BadFileName.New("%s: its member %q: %s", f.Name, file, problem).
		WithHint("rename the file")
}
