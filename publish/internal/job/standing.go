package job

import (
	"slices"

	"github.com/relgen/relgen/internal/versions"
)

// Standing is what the release page's host says of a product's versions. The zero value knows of none.
type Standing struct {
	// Good are the full releases that are not withdrawn, with the newest first. For publishing it is empty, since other
	// runs may add to it at any moment.
	Good      []string
	Withdrawn []string
	// Tags has the tag of each release.
	Tags map[string]string
	// Fallbacks are the versions to which withdrawals have sent users.
	Fallbacks []string
}

// IsWithdrawn reports whether a version is.
func (s Standing) IsWithdrawn(version string) bool { return slices.Contains(s.Withdrawn, version) }

// Newest returns the version that each pointer should name, or "".
func (s Standing) Newest() string {
	if len(s.Good) == 0 {
		return ""
	}

	return s.Good[0]
}

// Outranks reports whether a version has a better right to a pointer than the one that holds it.
func (s Standing) Outranks(version, holder string) bool {
	place := slices.Index(s.Good, version)
	holdersPlace := slices.Index(s.Good, holder)
	if place >= 0 && holdersPlace >= 0 {
		return place < holdersPlace
	}

	return holder == "" || s.IsWithdrawn(holder) || versions.IsHigher(version, holder)
}

// Successor returns the version to which a pointer should move, among those that its destination has. It returns ""
// if the pointer should stay, or has nowhere to go.
func (s Standing) Successor(holder string, has func(version string) bool) string {
	i := slices.IndexFunc(s.Good, has)
	if i < 0 || !s.Outranks(s.Good[i], holder) {
		return ""
	}

	return s.Good[i]
}
