package npm

import (
	"os"
	"strings"

	"github.com/relgen/relgen/internal/finding"
)

// checkRepository compares the packages' repository with the workflow's. GitHub ignores capitals, but npm's
// registry refuses a provenance statement that differs in them.
//
// That is an error where provenance is asked for. Trusted publishing adds it only for a public repository, so
// there it is a warning.
func (r *Registry) checkRepository() error {
	actual := os.Getenv("GITHUB_REPOSITORY")
	for _, t := range r.missing() {
		written := ownerAndName(t.repository)
		if written == actual || !strings.EqualFold(written, actual) {
			continue
		}

		const words = "the packages name the repository %s, but GitHub spells it %s, so npm would refuse their provenance"
		const hint = `spell "repository" in the description as GitHub does, and run relgen emit again`
		if r.wantsProvenance(t) {
			return finding.BadValue.New(words, written, actual).WithHint(hint)
		}
		if mayBeTrusted() {
			r.Log.Report(finding.RepositoryCase.New(words, written, actual).WithHint(hint))
		}

		return nil
	}

	return nil
}

func (r *Registry) wantsProvenance(t *tarball) bool {
	if t.publishConfig.Provenance != nil {
		return *t.publishConfig.Provenance
	}

	return r.settings.hasProvenance
}

// ownerAndName returns the last two parts of a repository's address.
func ownerAndName(address string) string {
	address = strings.TrimSuffix(strings.TrimRight(address, "/"), ".git")
	parts := strings.FieldsFunc(address, func(r rune) bool { return r == '/' || r == ':' })

	return strings.Join(parts[max(0, len(parts)-2):], "/")
}
