package host

import (
	"os"
	"regexp"
	"strings"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/versions"
)

// BuildingTag returns the tag that a CI service is building, or "".
func BuildingTag() string {
	if os.Getenv("GITHUB_REF_TYPE") == "tag" {
		return os.Getenv("GITHUB_REF_NAME")
	}

	return os.Getenv("CI_COMMIT_TAG")
}

// VersionOf returns the version in another tag of the same product, or "". Such a tag has the same text
// before its version as this release's, but for a "v". That version starts with a digit, or else as this one does,
// such as r41 beside r42.
func (r Release) VersionOf(tag string) string {
	// REL_16_4 is a tag of 16.4.
	if !strings.Contains(r.Tag, r.Version) {
		r.Tag = strings.ReplaceAll(r.Tag, "_", ".")
		tag = strings.ReplaceAll(tag, "_", ".")
	}

	prefix := r.Tag[:max(0, strings.LastIndex(r.Tag, r.Version))]
	rest, isSameProduct := strings.CutPrefix(tag, finalV.ReplaceAllString(prefix, ""))
	if !isSameProduct {
		return ""
	}

	version := versions.WithoutV(rest)
	ownLetters := leadingLetters.FindString(r.Version)
	if !text.StartsWithDigit(strings.TrimPrefix(version, ownLetters)) {
		return ""
	}

	return version
}

var (
	finalV         = regexp.MustCompile(versions.V + `$`)
	leadingLetters = regexp.MustCompile(`^\D*`)
)
