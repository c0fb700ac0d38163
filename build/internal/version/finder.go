// Package version finds a release's version, git tag and date, in the flags, the description, git,
// GoReleaser's files and the names of the built files.
//
// Start at [Finder.Version], [Finder.Tag] and [Date]. Each lists its sources in order.
package version

import (
	"cmp"
	"context"
	"strings"
	"sync"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/build/internal/tags"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
)

// Sources are the places that a version and a tag may come from.
type Sources struct {
	Project       string
	VersionFlag   string // as typed, so it may be a whole tag
	StatedVersion description.Version
	StatedTag     string // --tag or the description's key, as a template
	WorkTree      string // the folder in which git is asked; empty if it is not asked
	GoReleaser    *goreleaser.Folder
	FileNames     []string
	Description   Description
}

// Description expands the tag's template, and places an error at the tag's line.
type Description interface {
	finding.Description
	Expand(key, text string, fields map[string]string) (string, error)
}

// Finder looks through the sources. It asks each only when those before it have no
// answer.
type Finder struct {
	Sources
	project  tags.Project
	typed    string // --version, if it is a tag with a prefix
	headTags func() []string
}

// NewFinder returns a finder, which is usable even beside the error of a bad --version.
func NewFinder(ctx context.Context, sources Sources) (*Finder, error) {
	f := &Finder{Sources: sources, project: tags.Project(sources.Project)}
	f.headTags = sync.OnceValue(func() []string { return f.gitTags(ctx, "--points-at", "HEAD") })

	return f, f.readFlag()
}

// Stated returns the version that the flag gives, or else the description's. It looks nowhere else.
func Stated(project, flag string, inDescription description.Version) (description.Version, error) {
	f := Finder{Sources: Sources{VersionFlag: flag, StatedVersion: inDescription}, project: tags.Project(project)}
	err := f.readFlag()

	return f.StatedVersion, err
}

// readFlag lets --version override the stated version.
func (f *Finder) readFlag() error {
	typed := strings.TrimPrefix(strings.TrimSpace(f.VersionFlag), "refs/tags/")
	bare := cmp.Or(f.project.Any(typed), typed)
	if bare != typed {
		f.typed = typed
	}

	return description.Override(&f.StatedVersion, "--version", bare)
}

func (f *Finder) gitTags(ctx context.Context, args ...string) []string {
	if f.WorkTree == "" {
		return nil
	}
	return strings.Fields(git.Ask(ctx, f.WorkTree, append([]string{"tag"}, args...)...))
}

// gitComplaint says why git refuses to answer, or returns "".
func (f *Finder) gitComplaint(ctx context.Context) string {
	if f.WorkTree == "" {
		return ""
	}
	return git.Complaint(ctx, f.WorkTree)
}
