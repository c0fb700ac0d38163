package host

import (
	"os"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// BuildingTag returns the tag that a CI service is building, or "".
func BuildingTag() string {
	if os.Getenv("GITHUB_REF_TYPE") == "tag" {
		return os.Getenv("GITHUB_REF_NAME")
	}

	return os.Getenv("CI_COMMIT_TAG")
}

// VersionOf returns the version in another tag of the same product, or "". Such a tag has the same text
// before its version as this release's, but for a "v".
func (r Release) VersionOf(tag string) string {
	prefix, _, hasVersion := strings.Cut(r.Tag, r.Version)
	if !hasVersion {
		prefix = ""
	}

	rest, isSameProduct := strings.CutPrefix(tag, strings.TrimSuffix(prefix, "v"))
	version := strings.TrimPrefix(rest, "v")
	if !isSameProduct || !text.StartsWithDigit(version) {
		return ""
	}

	return version
}
