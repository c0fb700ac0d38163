package version

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/tags"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
)

// Tag returns the release's git tag. It takes the first of: the stated tag, one that exists, the one
// that was typed as --version, and a guess. A guess comes with a note. Without a version there is no
// tag, but a stated one is still checked.
func (f *Finder) Tag(ctx context.Context, version string) (tag string, guess *finding.Finding, err error) {
	if f.StatedTag != "" {
		tag, err = f.expandStatedTag(version)
		return tag, nil, err
	}
	if version == "" {
		return "", nil, nil
	}
	best := f.project.Best(append(f.pipelineTags(), f.headTags()...), version, tags.Prefixed)
	var all []string
	if len(best) == 0 {
		all = f.gitTags(ctx, "--list")
		best = f.project.Best(all, version, tags.Named)
	}
	if slices.Contains(all, f.typed) {
		best = []string{f.typed}
	}
	switch given := f.firstPipelineTag(best); {
	case given != "":
		return given, nil, nil
	case len(best) > 1 && f.project.FormOf(best[0], version) == tags.Prefixed:
		return best[0], noteGuess(best[0], "HEAD has "+finding.List(best)), nil
	case len(best) > 0:
		return slices.Max(best), nil, nil
	case f.typed != "":
		return f.typed, nil, nil
	}
	if others := f.project.Respelled(append(f.pipelineTags(), f.headTags()...), version); len(others) == 1 {
		return others[0], nil, nil
	}

	tag = f.project.LatestPrefix(all) + version
	return tag, noteGuess(tag, cmp.Or(f.gitComplaint(ctx), "no tag of this version was found")), nil
}

func noteGuess(tag, reason string) *finding.Finding {
	return finding.GuessedTag.New("links use the tag %s, which is a guess: %s", tag, reason).
		WithHint(`if the release will have another, pass --tag or add "tag" to the description`)
}

// pipelineTags lists the tags that the pipeline speaks of, the most direct first.
func (f *Finder) pipelineTags() []string {
	var all []string
	if f.GoReleaser != nil {
		all = append(all, f.GoReleaser.Tag)
	}

	return slices.DeleteFunc(append(all, host.BuildingTag()), func(tag string) bool { return tag == "" })
}

func (f *Finder) firstPipelineTag(among []string) string {
	for _, tag := range append([]string{f.typed}, f.pipelineTags()...) {
		if slices.Contains(among, tag) {
			return tag
		}
	}

	return ""
}

// notInTags is what git refuses in a tag's name.
var notInTags = regexp.MustCompile(`[\s~^:?*\[\\]|\.\.|//|@\{|^[/.-]|[/.]$|^$`)

func (f *Finder) expandStatedTag(version string) (string, error) {
	tag, err := f.expandTag(cmp.Or(version, "0"))
	if err != nil {
		return "", err
	}
	if !description.IsPrintable(tag) || notInTags.MatchString(tag) {
		return "", finding.BadValue.New("%q cannot be a git tag", tag).
			WithHint(`write it as v1.2.3, or as "cli/v{{.Version}}"`).
			At(f.Description, "tag")
	}
	if version == "" {
		return "", nil
	}
	return tag, nil
}

func (f *Finder) expandTag(version string) (string, error) {
	tag, err := f.Description.Expand("tag", f.StatedTag, map[string]string{"Version": version})
	return strings.TrimPrefix(tag, "refs/tags/"), err
}
