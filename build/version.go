package build

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/build/internal/platform"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/git"
)

const versionHint = `pass --version, or add "version" to the description`

// findVersion takes the first of: the given one, GoReleaser's, the git tag's,
// the file names'.
func (r *Release) findVersion(ctx context.Context, v version, g *goReleaser) {
	tag := ""
	err := error(nil)
	if v == "" && g != nil {
		err = override(&v, "metadata.json", g.Version)
	}
	if g != nil && v != "" && r.versionOfTag(g.Tag) == v {
		tag = g.Tag
	}

	if v == "" && err == nil && r.document != nil {
		tag, err = r.headTag(ctx)
		v = r.versionOfTag(tag)
	}

	if v == "" && err == nil {
		v, err = r.sharedVersion()
	}

	r.noVersion = err
	if err != nil {
		return
	}

	r.Version = string(v)
	r.Tag = tag
	if tag == "" {
		r.Tag = "v" + r.Version
	}
}

// versionOfTag reads 1.2.3, v1.2.3 and such after the project's name or the
// word release. Other prefixes belong to other projects of the repository.
func (r *Release) versionOfTag(tag string) (v version) {
	for _, prefix := range []string{r.Name, "release", "version"} {
		if n := len(prefix); len(tag) > n && strings.EqualFold(tag[:n], prefix) && strings.ContainsAny(tag[n:n+1], "-_/@") {
			tag = tag[n+1:]
		}
	}

	if !versionTag.MatchString(tag) || v.UnmarshalText([]byte(tag)) != nil {
		return ""
	}

	return v
}

var versionTag = regexp.MustCompile(`^[vV]?\d`)

func (r *Release) headTag(ctx context.Context) (string, error) {
	tags := slices.DeleteFunc(strings.Fields(git.Ask(ctx, r.folder, "tag", "--points-at", "HEAD")), func(tag string) bool {
		return r.versionOfTag(tag) == ""
	})
	// v1.2.3 stands for a floating v1, and for the v1.2.3-rc1 that it was promoted from.
	all := slices.Clone(tags)
	tags = slices.DeleteFunc(tags, func(tag string) bool {
		own := string(r.versionOfTag(tag))
		return slices.ContainsFunc(all, func(other string) bool {
			v := string(r.versionOfTag(other))
			return strings.HasPrefix(v, own+".") || strings.HasPrefix(own, v+"-")
		})
	})

	if len(tags) == 0 {
		return "", nil
	}

	if slices.ContainsFunc(tags, func(tag string) bool { return r.versionOfTag(tag) != r.versionOfTag(tags[0]) }) {
		return "", finding.NoVersion.New("HEAD has tags for several versions: %s", strings.Join(tags, ", ")).
			WithHint(versionHint)
	}

	return slices.Max(tags), nil
}

// sharedVersion asks documents only when no archive, installer or program has
// a version, since they may be left from an earlier release.
func (r *Release) sharedVersion() (version, error) {
	var builds, documents = map[string]string{}, map[string]string{}
	for _, f := range r.Files {
		if v := platform.Version(f.Name, r.Name); v != "" && platform.Parse(f.Name, r.Name, v).Class == "other" {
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
		return "", finding.NoVersion.New("no version: there is no git tag on HEAD, and none in the built files' names").
			WithHint(versionHint)
	}
	oldest := builds[found[0]]
	newest := builds[found[len(found)-1]]

	return "", finding.NoVersion.New("the built files carry several versions: %s and %s", oldest, newest).
		WithHint("%s, or remove the old files", versionHint).
		About(oldest, newest)
}
