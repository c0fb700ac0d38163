package release

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/changelog"
	"github.com/relgen/relgen/publish/internal/commits"
	"github.com/relgen/relgen/publish/internal/job"
)

// Sources say where a page's text comes from, besides the download page.
type Sources struct {
	File    string          // a changelog, or ""
	Commits *commits.Filter // nil if they are not listed
}

// Notes returns the text of a release's page: this version's part of the changelog, then the commits, and then the
// download page. Any of them may be missing.
func Notes(ctx context.Context, j job.Job, from Sources) (string, error) {
	var section, list string
	var noSection, noList error
	if from.File != "" {
		section, noSection = changelog.Read(j, from.File)
	}

	downloads, noDownloads := downloadPage(j)
	if from.Commits != nil {
		list, noList = listCommits(ctx, j, *from.Commits, joinParts(section, downloads))
	}

	if err := errors.Join(noSection, noList, noDownloads); err != nil {
		return "", err
	}

	return joinParts(section, list, downloads), nil
}

func joinParts(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n")
}

func downloadPage(j job.Job) (string, error) {
	i := slices.IndexFunc(j.Files, func(f job.File) bool { return f.Role == record.PageText })
	if i < 0 {
		return "", nil
	}

	page, err := j.Files[i].Content()

	return string(page), err
}

// listCommits cuts the list to the room that the rest of the page's text leaves on the host.
func listCommits(ctx context.Context, j job.Job, filter commits.Filter, rest string) (string, error) {
	// spare is for the gaps between the parts, and for a few lines that are added to the page later.
	const spare = 1000

	list, err := commits.Read(ctx, j, filter)
	if err != nil {
		return "", err
	}

	limit := j.Project.Host.NotesLimit()
	markdown, leftOut := list.Markdown(limit.Most - limit.Length(rest) - spare)
	if leftOut > 0 {
		j.Log.Report(finding.CutNotes.New("the list of commits is cut to fit the page, and leaves out %d", leftOut).
			WithHint(`narrow it with "exclude" or "paths" under publish.release.commits`))
	}

	return markdown, nil
}

// WithNotes is a [Release] whose text comes from [Notes].
type WithNotes struct{ *Release }

// Check implements [job.Destination]. A public page that has its text keeps it, so the clone may then be shallow.
func (r WithNotes) Check(ctx context.Context) error {
	hasText := r.view.Notes != nil && strings.TrimSpace(*r.view.Notes) != ""
	if r.isPublic() && hasText && finding.Is(r.NotesErr, finding.ShallowClone) {
		r.NotesErr = nil
	}

	return r.Release.Check(ctx)
}
