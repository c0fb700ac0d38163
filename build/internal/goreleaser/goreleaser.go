// Package goreleaser reads what GoReleaser leaves in its dist folder.
//
// Start at [Open]. uploads.go finds what GoReleaser puts on the release page.
package goreleaser

import (
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/yamldoc"
)

// Folder is a dist that GoReleaser made. Its methods take nil for any other.
type Folder struct {
	Version string `json:"version"`
	Tag     string `json:"tag"`
	Date    string `json:"date"`

	dist    string
	config  config
	uploads []Upload
	listed  bool // a checksum file or artifacts.json names the uploads
}

// config is a part of the effective configuration.
type config struct {
	ProjectName                       string `yaml:"project_name"`
	Archives, Nfpms, Makeselfs, Sboms []section
	Srpm                              struct{ Enabled bool }
	Checksum                          struct {
		NameTemplate string `yaml:"name_template"`
		Algorithm    string
		Split        bool
		IDs          []string
	}
	Release struct {
		IDs        []string
		Disable    string
		SkipUpload string                  `yaml:"skip_upload"`
		ExtraFiles []struct{ Glob string } `yaml:"extra_files"`
	}
}

type section struct {
	ID        string
	Formats   []string
	Overrides []section `yaml:"format_overrides"`
}

var (
	ownFiles    = []string{"metadata.json", "artifacts.json", "config.yaml"}
	bookkeeping = regexp.MustCompile(`^(CHANGELOG\.md|digests\.txt|[^/]+\.srpm\.spec)$`)
)

// Open reads GoReleaser's files in dist. It returns nil for a folder that
// GoReleaser did not make, where a file such as CHANGELOG.md is published like any
// other.
func Open(dist string) *Folder {
	g := &Folder{dist: dist}
	if json.Unmarshal(g.read("metadata.json"), g) != nil {
		g = &Folder{dist: dist}
	}

	found := slices.DeleteFunc(slices.Clone(ownFiles), func(name string) bool { return !g.has(name) })
	if g.Version == "" && len(found) < 2 {
		return nil
	}

	yamldoc.DecodeLoosely(g.read("config.yaml"), &g.config)
	g.readArtifacts()
	g.readChecksums()

	return g
}

func (g *Folder) has(name string) bool {
	info, err := os.Stat(filepath.Join(g.dist, name))
	return err == nil && info.Mode().IsRegular()
}

// read returns a file of dist, or nothing if it cannot be read.
func (g *Folder) read(name string) []byte {
	const limit = 16 << 20
	if !g.has(name) {
		return nil
	}

	data, _ := disk.ReadStart(filepath.Join(g.dist, name), limit)

	return data
}

// Owns reports whether a path below dist is GoReleaser's bookkeeping.
func (g *Folder) Owns(relative string) bool {
	return g != nil && (slices.Contains(ownFiles, relative) || bookkeeping.MatchString(relative) || g.isList(relative))
}

func (g *Folder) uploadsToRelease() bool {
	return g.config.ProjectName != "" && g.config.Release.Disable+g.config.Release.SkipUpload == ""
}

// Doubt says why the uploads cannot be known, or returns nil. narrowed is set
// if the description chooses among the files.
func (g *Folder) Doubt(narrowed bool) *finding.Finding {
	if g == nil {
		return nil
	}

	isBare := func(s section) bool { return slices.Contains(s.Formats, "binary") }
	hasBare := func(s section) bool { return isBare(s) || slices.ContainsFunc(s.Overrides, isBare) }
	nested := len(g.config.Makeselfs) > 0 || slices.ContainsFunc(g.config.Archives, hasBare)
	if nested && !g.listed && !narrowed {
		return finding.UploadsDiffer.
			New("GoReleaser uploads files from subfolders, and no checksum file names them all").
			WithHint(`leave its "checksum" on and without "ids", or run relgen after GoReleaser has ended`)
	}

	if missing := g.unreleasedIDs(); len(missing) > 0 && !narrowed && g.uploadsToRelease() {
		return finding.UploadsDiffer.
			New("GoReleaser does not upload the files with the id %q, but they are hashed", missing[0]).
			WithHint(`add the id to its release.ids, or leave those files out with "exclude"`)
	}

	return nil
}

func (g *Folder) unreleasedIDs() (missing []string) {
	c := g.config
	sections := slices.Concat(c.Archives, c.Nfpms, c.Makeselfs, c.Sboms)
	if c.Srpm.Enabled {
		sections = append(sections, section{})
	}

	for _, s := range sections {
		if len(c.Release.IDs) > 0 && !slices.Contains(c.Release.IDs, s.ID) {
			missing = append(missing, s.ID)
		}
	}

	return missing
}

// Skips reports whether it is sure that a file of this name is not uploaded.
func (g *Folder) Skips(name string) bool {
	if g == nil || !g.listed || !g.uploadsToRelease() {
		return false
	}

	for _, extra := range g.config.Release.ExtraFiles {
		glob := path.Clean(field.ReplaceAllString(extra.Glob, "*"))
		if doublestar.MatchUnvalidated("**/"+glob, filepath.ToSlash(filepath.Join(g.absolute(), name))) {
			return false
		}
	}

	return !slices.ContainsFunc(g.uploads, func(u Upload) bool { return u.Name == name })
}

func (g *Folder) absolute() string {
	absolute, _ := filepath.Abs(g.dist) // without it, only the name is matched

	return strings.TrimLeft(absolute, "/")
}
