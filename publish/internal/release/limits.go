package release

import (
	"errors"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
)

// checkLimits refuses what the host would refuse or change.
func (r *Release) checkLimits() error {
	h := r.forge.Host
	var errs []error
	refuse := func(hint, format string, args ...any) {
		errs = append(errs, finding.OverLimit.New(format, args...).WithHint("%s", hint))
	}

	for _, f := range r.assetFiles {
		if unsafe := h.Unsafe(f.Name); unsafe != "" {
			errs = append(errs, finding.BadFileName.New("%s does not keep the %q in this name", h.Name, unsafe).
				WithHint("rename the file, and run relgen emit again").
				For(f.Name))
		}
		if h.MaxFileSize > 0 && (f.Size == 0 || f.Size > h.MaxFileSize) {
			const problem = "%s: %s takes no file that is empty, or has 2 GiB or more"
			refuse(`leave it out with "exclude"`, problem, f.Name, h.Name)
		}
	}

	if h.MaxFiles > 0 && len(r.assetFiles) > h.MaxFiles {
		const problem = "%s takes %d files in a release, and this has %d"
		refuse("leave some out", problem, h.Name, h.MaxFiles, len(r.assetFiles))
	}
	if limit := h.NotesLimit(); limit.IsCertain && limit.Length(r.wanted.Notes) > limit.Most {
		refuse("shorten them", "%s takes %d characters of notes, and these have more", h.Name, limit.Most)
	}
	if h == host.GitLab && r.StopsAtDraft {
		errs = append(errs, finding.BadValue.New("GitLab has no drafts").
			WithHint(`remove "draft" under publish.release`))
	}

	return errors.Join(errs...)
}

// checkMutable refuses to plan a change to the files of a release that takes none.
func (r *Release) checkMutable() error {
	if !r.view.IsImmutable || r.todo.isEmpty() {
		return nil
	}

	return finding.Refused.New("%s is immutable, so its files cannot be changed or added to", r.address()).
		WithHint(`release a new version; where several runs share a release, set "draft: true" under publish.release`)
}

// whyNoRecord says why the record cannot go up beside the assets, or returns "".
func (r *Release) whyNoRecord(own []job.File) string {
	h := r.forge.Host
	if h.MaxFiles > 0 && len(r.assetFiles)+len(own) > h.MaxFiles {
		return "the release has no room for it"
	}

	for _, f := range own {
		if h.Unsafe(f.Name) != "" {
			return h.Name + " does not keep its name"
		}

		hasItsName := func(other job.File) bool { return strings.EqualFold(other.Name, f.Name) }
		if slices.ContainsFunc(r.assetFiles, hasItsName) {
			return "an asset has its name"
		}
		if f.HoldsPrivateQuery {
			return "its links have a query that no asset shows, which may be a secret"
		}
	}

	return ""
}
