package texlive

import (
	"archive/tar"
	"cmp"
	"context"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/internal/finding"
)

// treeFolders are the top folders of a TeX tree.
var treeFolders = strings.Fields("tex doc source fonts bibtex makeindex metafont metapost scripts dvips dvipdfmx " +
	"context omega asymptote mft pbibtex tex4ht texdoc ttf2pk web2c xindy")

// member is a file of a container, with its content in a scratch file.
type member struct {
	path         string
	spool        string
	offset, size int64
	executable   bool
}

// spool keeps contents on disk, so that they can be packed in sorted order.
type spool struct {
	*os.File
	size int64
}

func (s *spool) add(path string, executable bool, content io.Reader) (member, error) {
	n, err := io.Copy(s, content)
	s.size += n
	return member{path, s.Name(), s.size - n, n, executable}, err
}

func (s *Section) findTree(all []build.File) (build.File, error) {
	var archives, named, sources []build.File
	for _, f := range s.Select(all) {
		if f.Class != "archive" || f.Contents == nil {
			continue
		}

		archives = append(archives, f)
		if pick.IsTeXTree(f) {
			named = append(named, f)
		}
		if f.OS == "source" {
			sources = append(sources, f)
		}
	}

	files := sources
	if len(named) > 0 || len(s.Include) == 0 {
		files = named
	} else if len(archives) == 1 {
		files = archives
	}

	switch len(files) {
	case 0:
		return build.File{}, finding.NothingToPublish.
			New("texlive has nothing to publish: it needs a TeX tree in an archive").
			WithHint(`add a *.tds.zip to the built files, or name the archive with "include" under %s`, key)
	case 1:
		return files[0], nil
	}
	return build.File{}, finding.Tie.
		New("texlive takes one TeX tree, and %s and %s fit equally well", files[0].Name, files[1].Name).
		WithHint(`name one with "include" under %s`, key)
}

// readTree returns the files of a tree in order, without the folders that wrap
// it. A link becomes a copy, since Windows has none.
func readTree(ctx context.Context, in format.Input, f build.File) ([]member, error) {
	file, err := in.Scratch()
	if err != nil {
		return nil, err
	}
	defer file.Close()

	contents := &spool{File: file}
	members := map[string]member{}
	links := map[string]string{}
	err = f.Walk(ctx, func(m build.Member, content io.Reader) (err error) {
		switch {
		case m.Litter || m.Mode.IsDir():
		case m.Link != "" && m.Mode.IsRegular():
			links[m.Path] = path.Clean(m.Link)
		case m.Link != "":
			links[m.Path] = path.Join(path.Dir(m.Path), m.Link)
		case m.Mode.IsRegular():
			delete(links, m.Path)
			members[m.Path], err = contents.add(m.Path, m.Mode&0o111 != 0, content)
		}
		return err
	})

	err = cmp.Or(err, file.Close())
	if err != nil {
		return nil, err
	}

	for _, link := range slices.Sorted(maps.Keys(links)) {
		target := links[link]
		for hops := 0; links[target] != "" && links[target] != target && hops < len(links); hops++ {
			target = links[target]
		}

		m, ok := members[target]
		if !ok {
			return nil, finding.BadArchive.New("%s: its link %q does not lead to a file", f.Name, link).
				WithHint("pack the files themselves instead of the link")
		}

		members[link] = m
	}

	return unwrap(f, members)
}

func unwrap(f build.File, members map[string]member) (tree []member, err error) {
	wrapper := ""
	for folder := range strings.SplitSeq(f.Contents.Folder, "/") {
		if folder == "" || slices.Contains(treeFolders, folder) {
			break
		}
		wrapper += folder + "/"
	}

	isTree := false
	for _, stored := range slices.Sorted(maps.Keys(members)) {
		m := members[stored]
		m.path = strings.TrimPrefix(stored, wrapper)
		if err := checkPath(f, m.path); err != nil {
			return nil, err
		}

		top, _, nested := strings.Cut(m.path, "/")
		isTree = isTree || nested && slices.Contains(treeFolders, top)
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
	case len(file) > longestName && pick.TarHeader(file, 0, false).Format != tar.FormatUSTAR:
		problem = "the name is too long for a ustar container"
	case strings.HasPrefix(file, "tlpkg/"):
		problem = "the folder tlpkg belongs to tlmgr"
	default:
		return nil
	}

	return finding.BadFileName.New("%s: its member %q: %s", f.Name, file, problem).
		WithHint("rename the file")
}
