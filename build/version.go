package build

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/class"
	"github.com/relgen/relgen/internal/finding"
)

const versionHint = `pass --version, or add "version" to the description`

// findVersion takes the first of: the given one, the stated tag's,
// GoReleaser's, that of a tag on HEAD, the file names', that of CI's tag.
func (r *Release) findVersion(ctx context.Context, t *tagging) {
	v := t.version
	var err error
	if v == "" && !strings.Contains(t.stated, "{{") {
		err = override(&v, "tag", t.project.Any(t.stated))
	}

	if v == "" && t.goReleaser != nil {
		err = override(&v, "metadata.json", t.goReleaser.Version)
	}

	if v == "" && err == nil {
		v, err = r.versionOfTags(t, t.head())
	}

	if v == "" && err == nil {
		v, err = r.sharedVersion()
	}

	if v == "" && err == nil {
		v, err = r.versionOfTags(t, t.told())
	}

	if v == "" && err == nil {
		err = r.whyNoVersion(ctx, t)
	}

	r.Version = string(v)
	r.noVersion = err
}

// versionOfTag reads a tag by the stated template, or else as one of this project's.
func (r *Release) versionOfTag(t *tagging, tag string) string {
	const mark = "\x00"

	pattern, _ := r.expandTag(t.stated, mark) // findTag reports a mistake
	before, after, isTemplate := strings.Cut(pattern, mark)
	if !isTemplate {
		return t.project.Own(tag)
	}

	form := regexp.MustCompile(`^` + regexp.QuoteMeta(before) + `(\d[^/]*)` + regexp.QuoteMeta(after) + `$`)
	if m := form.FindStringSubmatch(tag); m != nil {
		return m[1]
	}

	return ""
}

func (r *Release) versionOfTags(t *tagging, all []string) (v version, err error) {
	byVersion := map[string]string{}
	for _, tag := range all {
		byVersion[r.versionOfTag(t, tag)] = tag
	}

	delete(byVersion, "")

	// v1.2.3 stands for a floating v1, and for the v1.2.3-rc1 that it was promoted from.
	versions := slices.Sorted(maps.Keys(byVersion))
	maps.DeleteFunc(byVersion, func(own, _ string) bool {
		return slices.ContainsFunc(versions, func(other string) bool {
			return strings.HasPrefix(other, own+".") || strings.HasPrefix(own, other+"-")
		})
	})

	if len(byVersion) > 1 {
		rivals := strings.Join(slices.Sorted(maps.Values(byVersion)), ", ")
		return "", finding.NoVersion.New("HEAD has tags for several versions: %s", rivals).WithHint(versionHint)
	}

	for only := range byVersion {
		err = override(&v, "the tag", only)
	}

	return v, err
}

func (r *Release) whyNoVersion(ctx context.Context, t *tagging) error {
	if complaint := r.gitComplaint(ctx); complaint != "" {
		return finding.NoVersion.New("no version, since git cannot be asked: %s", complaint).
			WithHint("do as git says, or %s", versionHint)
	}

	for _, tag := range append(t.told(), t.head()...) {
		if v := t.project.Any(tag); v != "" {
			return finding.NoVersion.New("no version: the tag %s may belong to another project of the repository", tag).
				WithHint(
					"if it is this one's, add the line `tag: %q`, or pass --version",
					strings.TrimSuffix(tag, v)+"{{.Version}}",
				)
		}
	}

	return finding.NoVersion.New("no version: there is no git tag on HEAD, and none in the built files' names").
		WithHint(versionHint)
}

// sharedVersion asks documents only when no archive, installer or program has
// a version, since they may be left from an earlier release.
func (r *Release) sharedVersion() (version, error) {
	var builds, documents = map[string]string{}, map[string]string{}
	for _, f := range r.Files {
		if v := platform.Version(f.Name, r.Name); v != "" && platform.Parse(f.Name, r.Name, v).Class == class.Other {
			documents[v] = f.Name
		} else if v != "" {
			builds[v] = f.Name
		}
	}
	if len(builds) == 0 {
		builds = documents
	}
	found := slices.Sorted(maps.Keys(builds))
	for _, v := range found {
		if !slices.ContainsFunc(found, func(other string) bool {
			return platform.OtherVersion(builds[other], r.Name, v) != ""
		}) {
			return version(v), nil
		}
	}
	if len(found) == 0 {
		return "", nil
	}
	oldest := builds[found[0]]
	newest := builds[found[len(found)-1]]

	return "", finding.NoVersion.New("the built files carry several versions: %s and %s", oldest, newest).
		WithHint("%s, or remove the old files", versionHint).
		About(oldest, newest)
}
