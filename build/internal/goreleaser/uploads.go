package goreleaser

import (
	"cmp"
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/relgen/relgen/internal/disk"
)

// Upload is a file that GoReleaser puts on the release page. Either its path or
// its digest is known.
type Upload struct{ Name, Path, Sum string }

// Uploads lists them.
func (g *Folder) Uploads() []Upload {
	if g == nil {
		return nil
	}

	return slices.Clone(g.uploads)
}

// Algorithm is that of the digests.
func (g *Folder) Algorithm() string { return cmp.Or(g.config.Checksum.Algorithm, "sha256") }

func (g *Folder) add(u Upload) {
	if !slices.ContainsFunc(g.uploads, func(known Upload) bool { return known.Name == u.Name }) {
		g.uploads = append(g.uploads, u)
	}
}

var uploadedTypes = []string{
	"Archive", "Source", "Makeself Package", "Linux Package", "MSIX", "Flatpak", "Source RPM", "SBOM", "Wheel",
	"Source Dist",
}

// readArtifacts reads the list that GoReleaser writes when it ends.
func (g *Folder) readArtifacts() {
	var artifacts []struct {
		Name, Path, Type string
		Extra            struct{ Format string }
	}
	_ = json.Unmarshal(g.read("artifacts.json"), &artifacts) // what is not understood says nothing

	for _, a := range artifacts {
		if slices.Contains(uploadedTypes, a.Type) || (a.Type == "Binary" && a.Extra.Format == "binary") {
			g.add(Upload{Name: a.Name, Path: g.below(a.Path)})
			g.listed = true
		}
	}
}

// below finds a path that starts with whatever dist was called when GoReleaser ran.
func (g *Folder) below(written string) string {
	for rest, more := strings.ReplaceAll(written, `\`, "/"), true; more; _, rest, more = strings.Cut(rest, "/") {
		if filepath.IsLocal(rest) && g.has(rest) {
			return filepath.Join(g.dist, rest)
		}
	}

	return ""
}

var (
	field    = regexp.MustCompile(`\{\{.*?\}\}`)
	listLine = regexp.MustCompile(`(?m)\A([0-9a-f]{32,128})\z|^([0-9a-f]{8,128})  (.+)$`)
)

// isList reports whether a file at the top is GoReleaser's checksum file, or one of several.
func (g *Folder) isList(name string) bool {
	glob := field.ReplaceAllString(cmp.Or(g.config.Checksum.NameTemplate, "*checksums.txt"), "*")
	if g.config.Checksum.Split {
		glob = "*." + g.Algorithm()
	}

	return doublestar.MatchUnvalidated(glob, name) && listLine.Match(g.head(name))
}

func (g *Folder) head(name string) []byte {
	if !g.has(name) {
		return nil
	}

	data, _ := disk.ReadStart(filepath.Join(g.dist, name), disk.HeadSize) // nothing is no list

	return data
}

// readChecksums reads the only list that there is while GoReleaser runs.
func (g *Folder) readChecksums() {
	entries, _ := os.ReadDir(g.dist) // listing the built files reports it
	for _, entry := range entries {
		if !g.isList(entry.Name()) {
			continue
		}

		g.listed = g.listed || len(g.config.Checksum.IDs) == 0
		for _, line := range listLine.FindAllStringSubmatch(string(g.read(entry.Name())), -1) {
			name := cmp.Or(line[3], strings.TrimSuffix(entry.Name(), "."+g.Algorithm()))
			g.add(Upload{Name: name, Sum: line[1] + line[2]})
		}
	}
}

// Nested lists the files in the subfolders of dist, but for those in out.
func (g *Folder) Nested(out string) []string {
	var files []string
	_ = filepath.WalkDir(g.dist+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
		file = filepath.Clean(file)
		if err != nil || file == g.dist {
			return nil // what cannot be read is not found
		}

		switch {
		case entry.IsDir() && (file == out || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case entry.Type().IsRegular() && filepath.Dir(file) != g.dist:
			files = append(files, file)
		}

		return nil
	})

	return files
}
