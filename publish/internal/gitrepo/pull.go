package gitrepo

import (
	"cmp"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// pullRequest is a [job.Destination] that pushes a branch of its own, and asks for that to be merged.
type pullRequest struct {
	*Repository
	upstream forge.Forge
	pull     forge.Pull
	isFork   bool
	isNeeded bool // Read has found neither the release nor a request for it
}

// notInBranchName matches what git may refuse in a branch's name.
var notInBranchName = regexp.MustCompile(`[^\w.+-]|\.\.+|\.$|\.lock$`)

func newPull(r *Repository, section destination.Git, isFork bool) (*pullRequest, error) {
	target := r.Project.Beside(host.WebAddress(string(section.Repository)))
	upstream, err := forge.Open(r.Job, target, section.TokenEnv, forge.ForPulls)
	if err != nil {
		return nil, err
	}

	pull := forge.Pull{
		From: target.Beside(r.page),
		Base: section.Branch,
		Text: strings.TrimSpace("These files were written by relgen.\n\n" + r.Project.ReleasePage(r.Tag)),
	}

	r.clone.isForPull = true
	if isFork {
		r.branch = "" // the section names a branch of upstream, and the fork starts from its default one
	}
	p := &pullRequest{Repository: r, upstream: upstream, pull: pull, isFork: isFork}
	p.pull = p.pullOn(r.Version)
	if r.OnlyReads {
		return p, nil
	}

	return p, upstream.CheckPull(pull)
}

// pullOn returns the request whose branch has a name with this ending.
func (p *pullRequest) pullOn(ending string) forge.Pull {
	pull := p.pull
	pull.Branch = "relgen-" + notInBranchName.ReplaceAllString(p.Log.Destination+"-"+p.Name+"-"+ending, "-")

	return pull
}

// Read implements [job.Reader].
func (p *pullRequest) Read(ctx context.Context) error {
	p.logAll(job.Planned, p.upstream.URL())
	if p.Task == job.Auditing {
		return p.audit(ctx)
	}
	if isSettled, err := p.lookUpstream(ctx); isSettled || err != nil {
		return err
	}

	if isSettled, err := p.lookForRequest(ctx); isSettled || err != nil {
		return err
	}
	p.isNeeded = true

	return p.chooseTitle(ctx)
}

// lookForRequest reports whether this version has a request already. An open one must have the release's files.
func (p *pullRequest) lookForRequest(ctx context.Context) (isSettled bool, err error) {
	opened, err := p.upstream.FindPull(ctx, p.pull)
	if opened == nil || err != nil {
		return false, err
	}

	if !opened.IsOpen {
		p.logAll(job.Skipped, opened.URL)
		p.Log.Report(finding.NotPublished.New("%s was closed, and relgen opens no second request for a version", opened.URL).
			WithHint("reopen it, if it should still be merged"))

		return true, nil
	}

	if err := p.checkOpened(ctx, opened.URL); err != nil {
		return true, err
	}
	p.logAll(job.Present, opened.URL)

	return true, nil
}

// chooseTitle words the request. Where that differs for a package's first version, it asks for the others.
func (p *pullRequest) chooseTitle(ctx context.Context) error {
	if p.rules.subject != nil && p.upstream.Host != host.GitLab {
		packageFolder := path.Dir(path.Dir(p.Files[0].Name))
		entries, err := p.upstream.Blobs(ctx, p.pull.Base, packageFolder)
		if err != nil {
			return err
		}
		p.isFirst = !hasVersionFolder(slices.Collect(maps.Keys(entries)))
	}
	p.pull.Title = p.subject()

	return nil
}

// Check implements [job.Destination].
func (p *pullRequest) Check(ctx context.Context) error {
	if !p.isNeeded {
		return nil
	}

	found, err := p.ownChanges(ctx)
	if err != nil {
		return err
	}

	return p.tryPush(ctx, found, p.pull.Branch)
}

// checkOpened returns an error unless the open request has this release's files. It is public, so it is not changed.
func (p *pullRequest) checkOpened(ctx context.Context, address string) error {
	tip, _, err := p.ownTip(ctx)
	if err != nil {
		return err
	}

	found, err := p.changesTo(ctx, tip, false)
	if err != nil {
		return err
	}
	if len(found.files) > 0 {
		return job.Conflict(found.files[0].Name, address)
	}
	if found.staying != nil {
		return job.Conflict(p.Files[0].Name, address)
	}

	return nil
}

// lookUpstream reports whether the repository has this release already, or a later one. If not, it leaves
// the clone open, and the base of the request settled.
func (p *pullRequest) lookUpstream(ctx context.Context) (isSettled bool, err error) {
	if p.isFork {
		return p.askUpstream(ctx)
	}

	if err := p.open(ctx); err != nil {
		return false, err
	}
	p.pull.Base = p.branch

	found, err := p.branchChanges(ctx)
	switch {
	case err != nil || found.staying != nil:
		return true, err
	case found.parent == "":
		return true, finding.BadValue.New("%s is empty, so it takes no pull request", p.upstream.URL()).
			WithHint("push a first commit, such as a README")
	case len(found.files) == 0:
		p.logAll(job.Present, "")
	}

	return len(found.files) == 0, p.noteCask(ctx, found.parent)
}

// askUpstream is lookUpstream through the host's API. Only the fork is cloned, and its branch starts from
// the fork's own tip, since bringing a fork up to date can need more permissions.
func (p *pullRequest) askUpstream(ctx context.Context) (isSettled bool, err error) {
	if p.pull.Base == "" {
		if p.pull.Base, err = p.upstream.DefaultBranch(ctx); err != nil {
			return false, err
		}
	}

	blobs, err := p.upstream.Blobs(ctx, p.pull.Base, path.Dir(p.Files[0].Name))
	if err != nil {
		return false, err
	}

	if len(blobs) == 0 {
		err = p.open(ctx)
		p.pull.Base = cmp.Or(p.pull.Base, p.branch)

		return false, err
	}

	for _, f := range p.Files {
		if isSame, err := hasBlobHash(f, blobs[path.Base(f.Name)]); !isSame {
			return true, cmp.Or(err, job.Conflict(f.Name, p.upstream.URL()))
		}
	}
	p.logAll(job.Present, "")

	return true, nil
}

// hasBlobHash reports whether git gives a file this hash, with either kind of line end.
func hasBlobHash(f job.File, hash string) (bool, error) {
	data, err := f.Content()
	unix := strings.ReplaceAll(string(data), "\r\n", "\n")
	for _, content := range []string{unix, strings.ReplaceAll(unix, "\n", "\r\n")} {
		blob := fmt.Appendf(nil, "blob %d\x00%s", len(content), content)
		if hash == fmt.Sprintf("%x", sha1.Sum(blob)) || hash == fmt.Sprintf("%x", sha256.Sum256(blob)) {
			return true, nil
		}
	}

	return false, err
}

// ownTip returns the newest commit of the request's branch. Without that branch, it returns the commit to start from.
func (p *pullRequest) ownTip(ctx context.Context) (tip string, branchExists bool, err error) {
	tip, err = p.clone.tip(ctx, p.pull.Branch)
	if tip != "" || err != nil {
		return tip, true, err
	}

	tip, err = p.clone.tip(ctx, p.branch)

	return tip, false, err
}

// ownChanges returns what the request's branch lacks of the release.
func (p *pullRequest) ownChanges(ctx context.Context) (changes, error) {
	tip, branchExists, err := p.ownTip(ctx)
	if err != nil {
		return changes{}, err
	}

	found, err := p.changesTo(ctx, tip, true)
	found.isOnOwnBranch = branchExists

	return found, err
}
