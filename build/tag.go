package build

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/relgen/relgen/build/internal/goreleaser"
	"github.com/relgen/relgen/build/internal/tags"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
)

// tagging is what a run is told of its version and tag.
type tagging struct {
	project    tags.Project
	version    version // from the flag or the description
	typed      string  // --version, if it has a prefix
	stated     string  // --tag or the key, as a template
	goReleaser *goreleaser.Folder
	head       func() []string
}

func (r *Release) newTagging(ctx context.Context, o Options, d description) (*tagging, error) {
	t := &tagging{project: tags.Project(r.Name), version: d.Version, stated: strings.TrimSpace(cmp.Or(o.Tag, d.Tag))}
	t.head = sync.OnceValue(func() []string { return r.gitTags(ctx, "--points-at", "HEAD") })

	typed := strings.TrimPrefix(strings.TrimSpace(o.Version), "refs/tags/")
	bare := cmp.Or(t.project.Any(typed), typed)
	if bare != typed {
		t.typed = typed
	}

	return t, override(&t.version, "--version", bare)
}

// gitTags has none without a description, whose folder is the project's.
func (r *Release) gitTags(ctx context.Context, args ...string) []string {
	if r.document == nil {
		return nil
	}

	return strings.Fields(git.Ask(ctx, r.folder, append([]string{"tag"}, args...)...))
}

// told lists the tags that the pipeline speaks of, the most direct first.
func (t *tagging) told() []string {
	var all []string
	if t.goReleaser != nil {
		all = append(all, t.goReleaser.Tag)
	}

	return slices.DeleteFunc(append(all, tags.Building()), func(tag string) bool { return tag == "" })
}

// findTag takes the first of: the stated one, a real one, the typed one, a guess.
func (r *Release) findTag(ctx context.Context, t *tagging) error {
	if t.stated != "" {
		return r.stateTag(t.stated)
	}

	if r.noVersion != nil {
		return nil
	}

	best := t.project.Best(append(t.told(), t.head()...), r.Version, tags.Prefixed)
	var all []string
	if len(best) == 0 {
		all = r.gitTags(ctx, "--list")
		best = t.project.Best(all, r.Version, tags.Named)
	}

	if slices.Contains(all, t.typed) {
		best = []string{t.typed}
	}

	switch told := t.firstTold(best); {
	case told != "":
		r.Tag = told
	case len(best) > 1 && t.project.FormOf(best[0], r.Version) == tags.Prefixed:
		r.guessTag(best[0], "HEAD has "+finding.List(best))
	case len(best) > 0:
		r.Tag = slices.Max(best)
	case t.typed != "":
		r.Tag = t.typed
	default:
		reason := cmp.Or(r.gitComplaint(ctx), "no tag of this version was found")
		r.guessTag(t.project.LatestPrefix(all)+r.Version, reason)
	}

	return nil
}

func (t *tagging) firstTold(among []string) string {
	for _, tag := range append([]string{t.typed}, t.told()...) {
		if slices.Contains(among, tag) {
			return tag
		}
	}

	return ""
}

func (r *Release) guessTag(tag, reason string) {
	r.Tag = tag
	r.TagGuess = finding.GuessedTag.New("links use the tag %s, which is a guess: %s", tag, reason).
		WithHint(`if the release will have another, pass --tag or add "tag" to the description`)
}

func (r *Release) gitComplaint(ctx context.Context) string {
	if r.document == nil {
		return ""
	}

	return git.Complaint(ctx, r.folder)
}

// notInTags is what git refuses in a tag's name.
var notInTags = regexp.MustCompile(`[\s~^:?*\[\\]|\.\.|//|@\{|^[/.-]|[/.]$|^$`)

func (r *Release) stateTag(text string) error {
	tag, err := r.expandTag(text, cmp.Or(r.Version, "0"))
	if err != nil {
		return err
	}

	if !printable(tag) || notInTags.MatchString(tag) {
		return finding.BadValue.New("%q cannot be a git tag", tag).
			WithHint(`write it as v1.2.3, or as "cli/v{{.Version}}"`).
			At(r, "tag")
	}

	if r.noVersion == nil {
		r.Tag = tag
	}

	return nil
}

func (r *Release) expandTag(text, version string) (string, error) {
	tag, err := r.Expand("tag", text, map[string]string{"Version": version})

	return strings.TrimPrefix(tag, "refs/tags/"), err
}
