package gitrepo

import (
	"context"
	"path"
	"strings"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/job"
)

// asStated returns a text that git has given as the record states the file, or nil if it is another. git may have
// changed its line ends, and the white space at its end is lost.
func asStated(f job.File, content string) []byte {
	plain := plainText(content)
	for _, text := range []string{plain + "\n", plain} {
		for _, spelling := range []string{text, strings.ReplaceAll(text, "\n", "\r\n")} {
			if job.Sum([]byte(spelling)) == f.SHA256 {
				return []byte(spelling)
			}
		}
	}

	return nil
}

// auditBranch gives each file its state on the branch.
func (r *Repository) auditBranch(ctx context.Context) error {
	if err := r.open(ctx); err != nil {
		return err
	}

	tip, err := r.clone.tip(ctx, r.branch)
	if err != nil {
		return err
	}

	return r.auditFiles(ctx, func(f job.File) (held, error) { return r.heldFor(ctx, tip, f) })
}

// auditFiles compares the files with what read finds in their places.
func (r *Repository) auditFiles(ctx context.Context, read func(job.File) (held, error)) error {
	found := map[string]*job.File{}
	for _, f := range r.Files {
		old, err := read(f)
		if err != nil {
			return err
		}

		if f.Signed != nil {
			r.Log.Judge(f.Name, r.auditSignature(ctx, f, old, found[f.Signed.Name]), "")

			continue
		}

		if found[f.Name], err = r.auditManifest(ctx, f, old); err != nil {
			return err
		}
	}

	return nil
}

// auditManifest returns a copy on disk of a manifest that is as the record states it, and else nil.
func (r *Repository) auditManifest(ctx context.Context, f job.File, old held) (*job.File, error) {
	isVersioned := f.Role == record.Pointer && r.rules.version != nil
	if isVersioned {
		state, err := r.auditPointer(ctx, f, old)
		if state != job.OK || f.IsStandIn() || err != nil {
			return nil, err
		}
	}

	content := asStated(f, old.content)
	isReplacedByNext := f.Role == record.Pointer && !isVersioned && r.Version != r.Standing.Newest()
	switch {
	case !old.exists:
		r.Log.Judge(f.Name, job.Missing, "")
	case content == nil && (isReplacedByNext || r.isAnotherVersionsDay(old)):
		r.Log.Judge(f.Name, job.Inapplicable, "")
	case content == nil && !r.hasOnlyGainedScheme(f, old):
		r.Log.Judge(f.Name, job.Changed, "")
	default:
		r.Log.Judge(f.Name, job.OK, "")
		copied, err := f.WithContent(r.Scratch, content)

		return &copied, err
	}

	return nil, nil
}

func (r *Repository) isAnotherVersionsDay(old held) bool {
	v, _ := r.judgeDated(old) // its error says that the version is this one

	return r.rules.isNamedByDate && v.staying != nil
}

// hasOnlyGainedScheme reports whether a formula is the recorded one, but for the scheme that a later run may add.
func (r *Repository) hasOnlyGainedScheme(f job.File, old held) bool {
	return r.rules.scheme != nil && asStated(f, r.rules.withoutScheme(old.content)) != nil
}

// auditSignature judges a signature by its file, which is nil unless that is right.
func (r *Repository) auditSignature(ctx context.Context, f job.File, old held, signed *job.File) job.State {
	if signed == nil {
		return job.Inapplicable
	}
	if !old.exists {
		return job.Missing
	}

	f.Signed = signed
	if f.AdmitSignature(ctx, r.Keys, []byte(old.content+"\n")) != nil {
		return job.Changed
	}

	return job.OK
}

// auditPointer goes by the pointer's version. It reads the history only if that is another than this release's.
func (r *Repository) auditPointer(ctx context.Context, f job.File, old held) (job.State, error) {
	holder := r.rules.versionOf(old.content)
	if old.exists && holder == "" {
		r.Log.Judge(f.Name, job.Changed, "states no version")

		return job.Changed, nil
	}

	past := r.pastOf(ctx, old)
	state := r.AuditPointer(f.Name, holder, past.has)

	return state, past.err
}

// audit also looks for the request. What that would bring waits for a person.
func (p *pullRequest) audit(ctx context.Context) error {
	if err := p.auditUpstream(ctx); err != nil {
		return err
	}

	var awaited []job.Step
	for _, step := range p.Log.Steps() {
		if step.State == job.Missing || step.State == job.Stale {
			awaited = append(awaited, step)
		}
	}
	if len(awaited) == 0 {
		return nil
	}

	why, err := p.whyAwaited(ctx)
	if why == "" || err != nil {
		return err
	}

	for _, step := range awaited {
		p.Log.Judge(step.Item, job.Unchecked, why)
	}

	return nil
}

// whyAwaited names a request that a person has to decide on, or returns "". That is the release's own, or one of
// a withdrawal.
func (p *pullRequest) whyAwaited(ctx context.Context) (string, error) {
	if address, err := p.openMovingPull(ctx); address != "" || err != nil {
		return "waits for " + address, err
	}

	opened, err := p.upstream.FindPull(ctx, p.pull)
	if opened == nil || opened.IsMerged || err != nil {
		return "", err
	}
	if !opened.IsOpen {
		return "was not taken, since " + opened.URL + " is closed", nil
	}

	return "waits for " + opened.URL, nil
}

func (p *pullRequest) auditUpstream(ctx context.Context) error {
	if !p.isFork {
		return p.auditBranch(ctx)
	}

	folder := path.Dir(p.Files[0].Name)
	blobs, err := p.upstream.Blobs(ctx, p.pull.Base, folder)
	if err != nil {
		return err
	}

	return p.auditFiles(ctx, func(f job.File) (old held, err error) {
		if _, old.exists = blobs[path.Base(f.Name)]; old.exists {
			old.content, err = p.upstream.FileText(ctx, p.pull.Base, f.Name)
		}

		return old, err
	})
}
