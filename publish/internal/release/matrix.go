package release

import (
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// isOtherPart reports whether a record is that of further builds for this release, as when each job of a matrix
// publishes its own. It has a built file that this run lacks, and none that differs from this run's.
func (r *Release) isOtherPart(theirs record.Record) bool {
	hasFurtherFile := false
	for _, built := range theirs.Built {
		own := r.assetFile(built.LinkName())
		if own != nil && own.SHA256 != built.SHA256 {
			return false
		}

		hasFurtherFile = hasFurtherFile || own == nil
	}

	return hasFurtherFile
}

// assetFile returns the one of a name, or nil.
func (r *Release) assetFile(name string) *job.File {
	if i := slices.IndexFunc(r.assetFiles, func(f job.File) bool { return f.Name == name }); i >= 0 {
		return &r.assetFiles[i]
	}

	return nil
}

// shareDraft leaves the draft to the run of another part. This run then only adds the files that do not clash.
func (r *Release) shareDraft(theirs record.Record) {
	hashes := assetHashes(theirs)
	clashes := func(f job.File) bool {
		if f.Signed != nil {
			f = *f.Signed
		}
		sum, isListed := hashes[f.Name]

		return isListed && sum != f.SHA256
	}

	for _, f := range r.assetFiles {
		if clashes(f) {
			r.logFile(f, job.Skipped)
		}
	}
	r.assetFiles = slices.DeleteFunc(r.assetFiles, clashes)

	// Gitea has taken this run's record beside the other.
	for _, a := range r.copiesOf(r.recordFiles[0].Name) {
		if r.history.uploaded[a.ID] {
			r.todo.leftovers = append(r.todo.leftovers, a)
		}
	}
	r.goWithoutRecord("a run with other builds has the draft")

	r.Log.Report(finding.UploadsDiffer.New("that run's hash files and manifests leave out this one's builds").
		WithHint(gatherHint))
}

const gatherHint = "gather all builds in one dist first, and emit and publish once"

// warnOfLeftOut names the builds in the draft that this release does not cover. The record that is replaced
// knows only the last job's, so the others go by their names.
func (r *Release) warnOfLeftOut(theirs record.Record) {
	var leftOut []string
	for _, a := range r.view.Assets {
		wasBuilt := slices.ContainsFunc(theirs.Built, func(f record.File) bool { return f.Name == a.Name })
		isNamedAlike := slices.ContainsFunc([]string{"-", "_", "-v", "_v"}, func(separator string) bool {
			return strings.HasPrefix(a.Name, r.Name+separator+r.Version)
		})
		isCovered := slices.Contains(r.wanted.FileNames, a.Name) || slices.Contains(r.wanted.OptionalNames, a.Name)
		if (wasBuilt || isNamedAlike) && !isCovered {
			leftOut = append(leftOut, a.Name)
		}
	}

	slices.Sort(leftOut)
	if len(leftOut) > 0 {
		const problem = "the draft also holds %s, which this release's hash files and manifests leave out"
		r.Log.Report(finding.UploadsDiffer.New(problem, finding.List(leftOut)).
			WithHint(gatherHint + "; or remove those from the draft").
			About(leftOut...))
	}
}
