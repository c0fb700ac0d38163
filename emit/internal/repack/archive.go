package repack

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/symlinks"
)

const (
	// maxNames bounds the memory that the list of one archive's files takes.
	maxNames = 96 << 20
	perName  = 256

	// Copies for links may add this much, and three times what the archive holds.
	freeCopies = 256 << 20
)

// Archive is a built file, unpacked.
type Archive struct {
	name    string
	size    int64
	names   int
	members []member // in the archive's order
}

type member struct {
	File
	index int
	link  string
	hard  bool
}

func (a *Archive) tooLarge(problem string) error {
	return finding.OverLimit.New("%s", problem).
		WithHint(`leave the file out with "exclude" under the format that repacks it`).
		For(a.name)
}

const tooManyFiles = "the list of its files takes over 96 MiB"

// Program returns the content of one of the built file's programs.
func (a *Archive) Program(p build.Program) (Content, error) {
	i, found := slices.BinarySearchFunc(a.members, p.Index, func(m member, index int) int { return m.index - index })
	if !found {
		return Content{}, finding.FileChanged.New("%s is no longer in it", p.Path).
			WithHint("let the build finish before relgen starts").
			For(a.name)
	}

	return a.members[i].Content, nil
}

// Tree is the files of an archive, in order, with a copy in place of each link.
type Tree struct {
	Files    []File
	Dangling []string // the links that lead to nothing
}

// Tree resolves the archive's links, since npm, wheels and Windows have none.
func (a *Archive) Tree() (Tree, error) {
	last := a.lastOfEachPath()
	targets := map[string]string{}
	for file, m := range last {
		if m.link != "" {
			targets[file] = m.link
		}
	}

	c := &copier{Archive: a, byPath: last, paths: slices.Sorted(maps.Keys(last)), links: symlinks.New(targets)}
	for _, file := range c.paths {
		if err := c.place(file, file, nil); err != nil {
			return Tree{}, err
		}
	}

	SortByPath(c.tree.Files)

	return c.tree, nil
}

// lastOfEachPath returns the members by path. A later one replaces an earlier one,
// as when unpacking.
func (a *Archive) lastOfEachPath() map[string]member {
	last := map[string]member{}
	for _, m := range a.members {
		if original, ok := last[path.Clean(m.link)]; m.hard && ok {
			original.Path = m.Path
			m = original
		} else if m.hard {
			m.link = "/" + m.link // it leads nowhere
		}

		last[m.Path] = m
	}

	return last
}

type copier struct {
	*Archive
	byPath map[string]member
	paths  []string
	links  *symlinks.Set

	tree         Tree
	bytes, taken int64
}

// place puts what lies at source at name. entered are the folders that links have led into.
func (c *copier) place(name, source string, entered []string) error {
	c.taken += int64(perName + len(name))
	if c.taken > maxNames {
		return c.tooLarge(tooManyFiles)
	}

	target, err := c.links.Resolve(source)
	if m, ok := c.byPath[target]; ok && err == nil {
		return c.copyFile(name, m.File)
	}

	folder := target + "/"
	first, _ := slices.BinarySearch(c.paths, folder)
	isFolder := first < len(c.paths) && strings.HasPrefix(c.paths[first], folder)
	if err != nil || !isFolder || strings.HasPrefix(source, folder) || slices.Contains(entered, folder) {
		c.tree.Dangling = append(c.tree.Dangling, name)
		return nil
	}

	for _, file := range c.paths[first:] {
		below, ok := strings.CutPrefix(file, folder)
		if !ok {
			break
		}

		if err := c.place(name+"/"+below, file, append(entered, folder)); err != nil {
			return err
		}
	}

	return nil
}

func (c *copier) copyFile(name string, f File) error {
	c.bytes += f.Size
	if c.bytes > freeCopies+4*c.size {
		return c.tooLarge("copies in place of its links would take over 256 MiB and three times what it holds")
	}

	f.Path = name
	c.tree.Files = append(c.tree.Files, f)

	return nil
}
