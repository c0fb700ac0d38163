package gitrepo

import (
	"context"
	"encoding/hex"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relgen/relgen/publish/internal/job"
)

// The modes of a tree's entries, as git stores them.
const (
	fileMode   = "100644"
	folderMode = "40000"
)

const attributesFile = ".gitattributes"

// entry is a file or a folder in a tree, which is git's listing of one folder.
type entry struct{ mode, name, hash string }

func (e entry) isFolder() bool { return e.mode == folderMode }

// sortKey puts entries into the order that git demands of a tree.
func (e entry) sortKey() string {
	if e.isFolder() {
		return e.name + "/"
	}

	return e.name
}

// treeWith stores a copy of a tree with the files added, and returns its hash. base may be "", for none. folder is
// the tree's path with a slash at its end, or "" at the top.
//
// It reads only the listings and attributes on the way to the files. It uses neither read-tree nor mktree, since in some versions
// of git those fetch every file that they list.
func (c *clone) treeWith(ctx context.Context, base, folder string, files []job.File) (string, error) {
	entries, err := c.entries(ctx, base)
	if err != nil {
		return "", err
	}

	if err := c.checkOutAttributes(ctx, folder, entries[attributesFile]); err != nil {
		return "", err
	}

	subfolders := map[string][]job.File{}
	for _, f := range files {
		name, _, isDeeper := strings.Cut(strings.TrimPrefix(f.Name, folder), "/")
		old, exists := entries[name]
		if isInTheWay := exists && old.isFolder() != isDeeper; isInTheWay {
			return "", job.Conflict(folder+name, c.remote)
		}

		if isDeeper {
			subfolders[name] = append(subfolders[name], f)

			continue
		}

		hash, err := c.storeFile(ctx, f)
		if err != nil {
			return "", err
		}
		entries[name] = entry{mode: fileMode, name: name, hash: hash}
	}

	for name, inside := range subfolders {
		hash, err := c.treeWith(ctx, entries[name].hash, folder+name+"/", inside)
		if err != nil {
			return "", err
		}
		entries[name] = entry{mode: folderMode, name: name, hash: hash}
	}

	return c.storeTree(ctx, slices.Collect(maps.Values(entries)))
}

// entries returns those of a tree or a commit, by their names. The tree may be "", for none.
func (c *clone) entries(ctx context.Context, tree string) (map[string]entry, error) {
	entries := map[string]entry{}
	if tree == "" {
		return entries, nil
	}

	listing, err := c.readObjects(ctx, "ls-tree", "-z", tree)
	for _, line := range splitAtNUL(listing) {
		// A line is "MODE KIND HASH", a tab and the name.
		facts, name, _ := strings.Cut(line, "\t")
		mode, kindAndHash, _ := strings.Cut(facts, " ")
		_, hash, _ := strings.Cut(kindAndHash, " ")
		entries[name] = entry{mode: strings.TrimPrefix(mode, "0"), name: name, hash: hash}
	}

	return entries, err
}

func splitAtNUL(listing string) []string {
	return strings.FieldsFunc(listing, func(r rune) bool { return r == 0 })
}

// checkOutAttributes puts a folder's attributes where git looks for them. stored is empty if there are none.
// A Scoop bucket says in them that its line ends are stored as LF, and a file with others would count as changed
// in each user's clone.
func (c *clone) checkOutAttributes(ctx context.Context, folder string, stored entry) (err error) {
	attributes := ""
	if isPlainFile := strings.HasPrefix(stored.mode, "100"); isPlainFile {
		if attributes, err = c.readObjects(ctx, "cat-file", "blob", stored.hash); err != nil {
			return err
		}
	}

	dir := filepath.Join(c.dir, filepath.FromSlash(folder))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}

	return os.WriteFile(filepath.Join(dir, attributesFile), []byte(attributes+"\n"), 0o600)
}

func (c *clone) storeFile(ctx context.Context, f job.File) (string, error) {
	content, err := f.Content()
	if err != nil {
		return "", err
	}

	return c.store(ctx, content, "--path="+f.Name)
}

func (c *clone) storeTree(ctx context.Context, entries []entry) (string, error) {
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.sortKey(), b.sortKey()) })

	var tree []byte
	for _, e := range entries {
		hash, err := hex.DecodeString(e.hash)
		if err != nil {
			return "", fmt.Errorf("git lists %s without a hash: %w", e.name, err)
		}
		tree = fmt.Appendf(tree, "%s %s\x00%s", e.mode, e.name, hash)
	}

	return c.store(ctx, tree, "-t", "tree", "--no-filters")
}

// store adds an object to the clone, and returns its hash. options are those of git hash-object.
func (c *clone) store(ctx context.Context, content []byte, options ...string) (string, error) {
	const name = "object"
	if err := os.WriteFile(filepath.Join(c.dir, name), content, 0o600); err != nil {
		return "", err
	}

	return c.git(ctx, slices.Concat([]string{"hash-object", "-w"}, options, []string{name})...)
}
