package release

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/changelog"
	"github.com/relgen/relgen/publish/internal/commits"
	"github.com/relgen/relgen/publish/internal/job"
)

// Sources say where a page's text comes from, besides the download page.
type Sources struct {
	File    string          // a changelog, or ""
	Commits *commits.Filter // nil if they are not listed
}

// Notes is the text of a release's page, in its parts. Any of them may be empty.
type Notes struct {
	section, list, downloads string
	// listEnds has the commits at which the list starts and ends, by their tags.
	listEnds map[string]string
	// err says why the text cannot be put together.
	err error
}

// ReadNotes puts the text together. [Release.Check] reports a failure, with all else that is wrong.
func ReadNotes(ctx context.Context, j job.Job, from Sources) Notes {
	var n Notes
	var noSection, noList, noDownloads error
	if from.File != "" {
		n.section, noSection = changelog.Read(j, from.File)
	}

	n.downloads, noDownloads = downloadPage(j)
	if from.Commits != nil {
		noList = n.addCommits(ctx, j, *from.Commits)
	}

	if err := errors.Join(noSection, noList, noDownloads); err != nil {
		return Notes{err: err}
	}

	return n
}

// Text returns this version's part of the changelog, then the commits, and then the download page.
func (n Notes) Text() string { return joinParts(n.section, n.list, n.downloads) }

// Err says why there is no text, or returns nil.
func (n Notes) Err() error { return n.err }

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

// addCommits cuts the list to the room that the rest of the page's text leaves on the host.
func (n *Notes) addCommits(ctx context.Context, j job.Job, filter commits.Filter) error {
	// spare is for the gaps between the parts, and for a few lines that are added to the page later.
	const spare = 1000

	list, err := commits.Read(ctx, j, filter)
	if err != nil {
		return err
	}

	limit := j.Project.Host.NotesLimit()
	markdown, leftOut := list.Markdown(limit.Most - limit.Length(n.Text()) - spare)
	if leftOut > 0 {
		j.Log.Report(finding.CutNotes.New("the list of commits is cut to fit the page, and leaves out %d", leftOut).
			WithHint(`narrow it with "exclude" or "paths" under publish.release.commits`))
	}

	n.list = markdown
	n.listEnds = list.Ends

	return nil
}

// checkNotes reports why the page cannot get its text. A public page that has one keeps it, so the clone may then be
// shallow, or differ from the host.
func (r *Release) checkNotes(ctx context.Context) error {
	hasText := !catalog.IsBlank(r.pageNotes())
	if hasText {
		r.noteOtherText()
	}

	isSettled := hasText && r.isPublic()
	if isSettled && finding.Is(r.Notes.err, finding.ShallowClone) {
		return nil
	}
	if isSettled || !r.hasAnswered || r.Notes.err != nil {
		return r.Notes.err
	}

	return r.checkListEnds(ctx)
}

// noteOtherText says so if the page's text lacks the changelog's section or the commits, as they are now.
func (r *Release) noteOtherText() {
	ownPart := joinParts(r.Notes.section, r.Notes.list)
	if strings.Contains(text.OneLine(r.pageNotes()), text.OneLine(ownPart)) {
		return
	}

	r.Log.Report(finding.NotPublished.New("the page has another text than these notes, and keeps it").
		WithHint("to get the notes there, empty the text at %s, and run relgen publish again", r.address()))
}

// checkListEnds refuses a list of commits from tags that the host lacks, or has elsewhere.
func (r *Release) checkListEnds(ctx context.Context) error {
	for _, tag := range slices.Sorted(maps.Keys(r.Notes.listEnds)) {
		onHost, isThere, err := r.forge.CommitOf(ctx, tag)
		if err != nil {
			return err
		}

		if !isThere && tag != r.Tag {
			return finding.NoTag.New("the list of commits would start at %s, which %s lacks", tag, r.forge.URL()).
				WithHint(`run "git push origin %[1]s", or "git tag -d %[1]s" if it is no release`, text.Shell(tag))
		}
		if onHost != "" && onHost != r.Notes.listEnds[tag] {
			return finding.Conflict.New("the tag %s is on another commit here than at %s", tag, r.forge.URL()).
				WithHint(`if the host is right, run "git fetch --force --tags"`)
		}
	}

	return nil
}
