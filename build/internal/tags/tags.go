// Package tags reads the versions in git tags.
//
// Start at [Project.Own] and [Project.Best].
package tags

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/versions"
)

// Project reads tags for the project of this name.
type Project string

var (
	bare        = regexp.MustCompile(`^` + versions.V + `?(\d.*)$`)
	prefixed    = regexp.MustCompile(`^(.*?)[-_/@]` + versions.V + `?(\d+\.\d.*)$`)
	inFolder    = regexp.MustCompile(`^(.*)(?:[/@]` + versions.V + `?|[-_]` + versions.V + `)(\d.*)$`)
	npmScope    = regexp.MustCompile(`^@[^/]+/`)
	dottedStart = regexp.MustCompile(`^\d+\.\d`)
	// channels are words that stand before a version and are part of it.
	channels   = []string{"nightly", "snapshot", "dev", "canary", "next", "preview", "alpha", "beta", "rc", "build"}
	ownVersion = regexp.MustCompile(`\d\.\d|\d\.?$|^[vV]?\d+[-+]`)
)

// Own returns the version of a tag that is one alone, or after the project's
// name or the word release. Other prefixes may belong to other projects.
func (p Project) Own(tag string) string {
	if scope := npmScope.FindString(tag); cutPrefix(tag[len(scope):], string(p)) != "" {
		tag = tag[len(scope):]
	}
	for _, prefix := range []string{string(p), "release", "version"} {
		tag = cmp.Or(cutPrefix(tag, prefix), tag)
	}

	if m := bare.FindStringSubmatch(tag); m != nil && !strings.Contains(tag, "/") {
		return m[1]
	}

	return ""
}

// cutPrefix returns what follows a word at the start of a tag, or "". A separator comes between them, unless a
// version with a dot follows at once, as in go1.26.8.
func cutPrefix(tag, word string) string {
	if word == "" || len(tag) <= len(word) || !strings.EqualFold(tag[:len(word)], word) {
		return ""
	}

	rest := tag[len(word):]
	if strings.ContainsAny(rest[:1], "-_/@") {
		return rest[1:]
	}
	if dottedStart.MatchString(rest) {
		return rest
	}

	return ""
}

// Any returns the version of a tag with any prefix. A word such as "nightly"
// is no prefix, but a part of the version.
func (p Project) Any(tag string) string {
	if own := p.Own(tag); own != "" {
		return own
	}

	for _, form := range []*regexp.Regexp{prefixed, inFolder} {
		if m := form.FindStringSubmatch(tag); m != nil && !slices.Contains(channels, strings.ToLower(m[1])) {
			return m[2]
		}
	}

	return ""
}

// Form is how sure it is that a tag belongs to the project.
type Form int

// The forms, with the surest first.
const (
	Bare Form = iota
	Named
	Prefixed
	OtherVersion
)

// FormOf says how well a tag fits a version. It matches the whole version, so
// v11.2.3 is no tag of 1.2.3.
func (p Project) FormOf(tag, version string) Form {
	prefix, ok := strings.CutSuffix(tag, version)
	prefix = strings.ToLower(prefix)
	name := regexp.MustCompile(`(^|/)` + regexp.QuoteMeta(strings.ToLower(string(p))) + `([-_/@]` + versions.V + `?)?$`)

	switch {
	case !ok || version == "":
		return OtherVersion
	case versions.WithoutV(tag) == version:
		return Bare
	case name.MatchString(prefix):
		return Named
	case ownVersion.MatchString(prefix):
		return OtherVersion
	}

	return Prefixed
}

// Best returns the tags of a version that have the surest form, and at least the given one.
func (p Project) Best(all []string, version string, least Form) []string {
	byForm := map[Form][]string{}
	for _, tag := range all {
		form := p.FormOf(tag, version)
		byForm[form] = append(byForm[form], tag)
	}

	for form := Bare; form <= least; form++ {
		if best := byForm[form]; len(best) > 0 {
			return slices.Compact(slices.Sorted(slices.Values(best)))
		}
	}

	return nil
}

// Respelled returns the tags that have a version in another form: with build data after it, as jdk-25.0.2+10 has for
// 25.0.2, or with underscores, as REL_16_4 has for 16.4.
func (p Project) Respelled(all []string, version string) (found []string) {
	for _, tag := range all {
		beforeBuild, _, _ := strings.Cut(tag, "+")
		dotted := strings.ReplaceAll(beforeBuild, "_", ".")
		fits := p.FormOf(beforeBuild, version) != OtherVersion || p.FormOf(dotted, version) != OtherVersion
		if fits && !slices.Contains(found, tag) {
			found = append(found, tag)
		}
	}

	return found
}

// LatestPrefix returns what stands before the version in the project's latest
// release tag, or "v" if it has none.
func (p Project) LatestPrefix(all []string) string {
	latest := ""
	for _, tag := range all {
		if version := p.Own(tag); strings.Contains(version, ".") && versions.Compare(version, latest) > 0 {
			latest = version
		}
	}

	own := slices.DeleteFunc(slices.Clone(all), func(tag string) bool { return p.Own(tag) == "" })
	best := p.Best(own, latest, Prefixed)
	if len(best) == 0 {
		return "v"
	}

	return strings.TrimSuffix(slices.Max(best), latest)
}
