package version

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/versions"
)

const prereleaseHint = `state "prerelease: true" or "prerelease: false" in the description`

// IsPrerelease decides by a version and its tag, where the description does not. A decision that the version
// alone does not bear out comes with a note.
func (f *Finder) IsPrerelease(ctx context.Context, version, tag string) (isPrerelease bool, note *finding.Finding) {
	if first := f.firstOfSeries(ctx, version, tag); first != "" {
		const reason = "%s counts as a pre-release, since it follows %s"

		return true, finding.UnknownSuffix.New(reason, version, first).WithHint(prereleaseHint)
	}

	if word := versions.UnknownWord(version); word != "" {
		const reason = "%s counts as a full release, since relgen does not know the word %q"

		return false, finding.UnknownSuffix.New(reason, version, word).WithHint(prereleaseHint)
	}

	return versions.IsPrerelease(version), nil
}

// firstOfSeries returns the tag v4.0.0-0 for 4.0.0-1, if that exists and v4.0.0 does not. Otherwise it returns "".
func (f *Finder) firstOfSeries(ctx context.Context, version, tag string) string {
	release := versions.ReleaseOfNumbered(version)
	if release == "" {
		return ""
	}

	all := f.gitTags(ctx, "--list")
	first := strings.Replace(tag, version, release+"-0", 1)
	final := strings.Replace(tag, version, release, 1)
	if !slices.Contains(all, first) || slices.Contains(all, final) {
		return ""
	}

	return first
}
