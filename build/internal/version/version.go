package version

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/description"
	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/build/internal/tags"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
	"github.com/relgen/relgen/internal/versions"
)

const versionHint = `pass --version, or add "version" to the description`

// Version returns the release's version, or says why there is none. It takes the first of: the stated
// version, that of the stated tag, GoReleaser's, that of a tag on HEAD, the one in the files' names,
// and that of the tag that CI is building. Of several tags on HEAD, the one that CI is building wins.
func (f *Finder) Version(ctx context.Context) (string, error) {
	v := f.StatedVersion
	var err error
	if v == "" && !strings.Contains(f.StatedTag, "{{") {
		err = description.Override(&v, "tag", f.project.Any(f.StatedTag))
	}

	if v == "" && f.GoReleaser != nil {
		err = description.Override(&v, "metadata.json", f.GoReleaser.Version)
	}

	if v == "" && err == nil && slices.Contains(f.headTags(), host.BuildingTag()) {
		v, err = f.versionOfTags([]string{host.BuildingTag()})
	}
	if v == "" && err == nil {
		v, err = f.versionOfTags(f.headTags())
	}

	if v == "" && err == nil {
		v, err = f.sharedVersion()
	}

	if v == "" && err == nil {
		v, err = f.versionOfTags(f.pipelineTags())
	}

	if v == "" && err == nil {
		err = f.whyNoVersion(ctx)
	}

	return string(v), err
}

// OfTag returns the version in a tag of the project, or "". It asks no source but the stated tag.
func OfTag(sources Sources, tag string) string {
	f := Finder{Sources: sources, project: tags.Project(sources.Project)}

	return f.versionOfTag(tag)
}

// versionOfTag reads a tag by the stated template, or else as one of this project's.
func (f *Finder) versionOfTag(tag string) string {
	const mark = "\x00"

	pattern, _ := f.expandTag(mark) // Tag reports a mistake
	before, after, isTemplate := strings.Cut(pattern, mark)
	if !isTemplate {
		return f.project.Own(tag)
	}

	version, hasStart := strings.CutPrefix(tag, before)
	version, hasEnd := strings.CutSuffix(version, after)
	if hasStart && hasEnd && text.StartsWithDigit(version) && !strings.Contains(version, "/") {
		return version
	}
	return ""
}

func (f *Finder) versionOfTags(all []string) (v description.Version, err error) {
	byVersion := map[string]string{}
	for _, tag := range all {
		byVersion[f.versionOfTag(tag)] = tag
	}

	delete(byVersion, "")

	found := slices.Collect(maps.Keys(byVersion))
	maps.DeleteFunc(byVersion, func(own, _ string) bool {
		return slices.ContainsFunc(found, func(other string) bool { return standsFor(other, own) })
	})

	if len(byVersion) > 1 {
		rivals := strings.Join(slices.Sorted(maps.Values(byVersion)), ", ")
		return "", finding.NoVersion.New("HEAD has tags for several versions: %s", rivals).WithHint(versionHint)
	}

	for only := range byVersion {
		err = description.Override(&v, "the tag", only)
	}

	return v, err
}

// standsFor reports whether one version on a commit makes another needless. 1.2.3 stands for a floating 1, and
// for the 1.2.3-rc1 that it was promoted from.
func standsFor(version, other string) bool {
	if rest, isLonger := strings.CutPrefix(version, other); isLonger {
		return furtherNumber.MatchString(rest)
	}

	suffix, hasSuffix := strings.CutPrefix(other, version)
	isCandidate := versions.IsPrerelease(other) && !versions.IsPrerelease(version) && !furtherDigit.MatchString(suffix)

	return hasSuffix && (isCandidate || strings.HasPrefix(suffix, "-"))
}

var (
	furtherNumber = regexp.MustCompile(`^\.\d`)
	furtherDigit  = regexp.MustCompile(`^\.?\d`)
)

func (f *Finder) whyNoVersion(ctx context.Context) error {
	if complaint := f.gitComplaint(ctx); complaint != "" {
		return finding.NoVersion.New("no version, since git cannot be asked: %s", complaint).
			WithHint("do as git says, or %s", versionHint)
	}

	for _, tag := range append(f.pipelineTags(), f.headTags()...) {
		if v := f.project.Any(tag); v != "" {
			return finding.NoVersion.New("no version: the tag %s may belong to another project of the repository", tag).
				WithHint(
					"if it is this one's, add the line `tag: %q`, or pass --version",
					strings.TrimSuffix(tag, v)+"{{.Version}}",
				)
		}
	}

	if onHead := f.headTags(); len(onHead) > 0 {
		return finding.NoVersion.New("no version: relgen reads none in %s on HEAD", finding.List(onHead)).
			WithHint(versionHint)
	}

	return finding.NoVersion.New("no version: there is no git tag on HEAD, and none in the built files' names").
		WithHint(versionHint)
}

// sharedVersion returns the one version in the built files' names. It asks
// documents only when no archive, installer or program has a version, since they
// may be left from an earlier release.
func (f *Finder) sharedVersion() (description.Version, error) {
	var builds, documents = map[string]string{}, map[string]string{}
	for _, name := range f.FileNames {
		v := platform.Version(name, f.Project)
		if v == "" {
			continue
		}

		if platform.Parse(name, f.Project, v).Class == trait.Other {
			documents[v] = name
		} else {
			builds[v] = name
		}
	}
	if len(builds) == 0 {
		builds = documents
	}
	found := slices.Sorted(maps.Keys(builds))
	for _, v := range found {
		if !slices.ContainsFunc(found, func(other string) bool {
			return platform.OtherVersion(builds[other], f.Project, v) != ""
		}) {
			return description.Version(v), nil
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
