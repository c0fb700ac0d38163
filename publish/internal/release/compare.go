package release

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// difference is what stands between a release page and the record.
type difference struct {
	missing   []job.File
	leftovers []forge.Asset // of this release's names, and to be removed
}

// assets returns the release's files by their names, the oldest of a name first.
func (r *Release) assets(ctx context.Context) (map[string][]forge.Asset, error) {
	if r.state == forge.Absent {
		return nil, nil
	}

	all, err := r.page.Assets(ctx)
	slices.SortFunc(all, func(a, b forge.Asset) int { return cmp.Compare(a.ID, b.ID) })

	byName := map[string][]forge.Asset{}
	for _, a := range all {
		byName[a.Name] = append(byName[a.Name], a)
	}

	return byName, err
}

// compare finds what remains to do, and logs each file. Assets of other names are not relgen's, and stay.
func (r *Release) compare(ctx context.Context) error {
	assets, err := r.assets(ctx)
	if err != nil {
		return err
	}

	r.todo = difference{}
	isThere := map[string]bool{}
	var errs []error
	for _, files := range job.Stages(r.Files) {
		verdicts, err := work.Map(ctx, web.Workers, files, func(ctx context.Context, f job.File) (verdict, error) {
			found, err := r.judge(ctx, f, assets[f.Name], f.Signed != nil && isThere[f.Signed.Name])
			if finding.Is(err, finding.Conflict) {
				return verdict{conflict: err}, nil
			}

			return verdict{difference: found}, err
		})
		if err != nil {
			return err
		}

		for i, v := range verdicts {
			isThere[files[i].Name] = len(v.missing) == 0
			r.todo.missing = append(r.todo.missing, v.missing...)
			r.todo.leftovers = append(r.todo.leftovers, v.leftovers...)
			errs = append(errs, v.conflict)
			r.logFile(files[i], v.action())
		}
	}

	return errors.Join(errs...)
}

// verdict is what a comparison says of one file.
type verdict struct {
	difference
	conflict error
}

func (v verdict) action() job.Action {
	if v.conflict != nil || len(v.missing) > 0 {
		return job.Planned
	}

	return job.Present
}

// fate says what becomes of an asset that has the name of one of the release's files.
type fate int

const (
	keep     fate = iota // it is that file
	remove               // nobody can have downloaded it, or it is meant to be replaced
	conflict             // it is public, with other content
)

// judge compares a file with the assets of its name. For a signature, hasItsFile says that the signed file
// is there.
func (r *Release) judge(ctx context.Context, f job.File, copies []forge.Asset, hasItsFile bool) (difference, error) {
	found := difference{missing: []job.File{f}}
	for _, a := range copies {
		decided, err := r.fateOf(ctx, f, a, hasItsFile)
		if err != nil {
			return found, err
		}

		// Gitea takes a name twice. A second copy goes while that is still allowed.
		if isSpare := decided == keep && found.missing == nil; isSpare && r.mayReplace() {
			decided = remove
		}

		switch decided {
		case keep:
			found.missing = nil
		case remove:
			found.leftovers = append(found.leftovers, a)
		case conflict:
			return found, job.Conflict(f.Name, r.forge.ReleasePage(r.Tag))
		}
	}

	return found, nil
}

func (r *Release) mayReplace() bool { return r.state == forge.Draft || r.IsPointer }

func (r *Release) fateOf(ctx context.Context, f job.File, a forge.Asset, hasItsFile bool) (fate, error) {
	if a.IsBroken {
		return remove, nil
	}
	if isSame, err := r.isSame(ctx, f, a); isSame || err != nil {
		return keep, err
	}
	if r.mayReplace() {
		return remove, nil
	}

	// A signature differs each time that it is made, so a public one of the same file stays.
	if signsPublicFile := f.Signed != nil && hasItsFile; !signsPublicFile {
		return conflict, nil
	}
	if isSignature, err := r.isOtherSignature(ctx, f, a); isSignature || err != nil {
		return keep, err
	}

	return conflict, nil
}

func (r *Release) isSame(ctx context.Context, f job.File, a forge.Asset) (bool, error) {
	if a.Size != f.Size {
		return false, nil
	}
	if sum, isKnown := r.hashes.Load(a.ID); isKnown {
		return sum == f.SHA256, nil
	}

	sum, err := r.forge.Hash(ctx, a)
	if err == nil {
		r.hashes.Store(a.ID, sum)
	}

	return sum == f.SHA256, err
}

// isOtherSignature reports whether an asset is a signature of the same file as f is.
func (r *Release) isOtherSignature(ctx context.Context, f job.File, a forge.Asset) (bool, error) {
	if a.Size > trust.MaxSignature {
		return false, nil
	}

	data, err := r.forge.Text(ctx, a)

	return err == nil && f.AdmitSignature(ctx, r.Keys, data) == nil, err
}

// checkLimits refuses what the host would refuse or change.
func (r *Release) checkLimits() error {
	const gitHubNotes = 125_000

	h := r.forge.Host
	var errs []error
	refuse := func(hint, format string, args ...any) {
		errs = append(errs, finding.OverLimit.New(format, args...).WithHint("%s", hint))
	}

	for _, f := range r.Files {
		if unsafe := h.Unsafe(f.Name); unsafe != "" {
			errs = append(errs, finding.BadFileName.New("%s does not keep the %q in this name", h.Name, unsafe).
				WithHint("rename the file, and run relgen emit again").
				For(f.Name))
		}
		if h.MaxFileSize > 0 && (f.Size == 0 || f.Size > h.MaxFileSize) {
			refuse(`leave it out with "exclude"`, "%s: %s takes no file that is empty, or has 2 GiB or more", f.Name, h.Name)
		}
	}

	if h.MaxFiles > 0 && len(r.Files) > h.MaxFiles {
		refuse("leave some out", "%s takes %d files in a release, and this has %d", h.Name, h.MaxFiles, len(r.Files))
	}
	if h == host.GitHub && utf8.RuneCountInString(r.Notes) > gitHubNotes {
		refuse("shorten them", "GitHub takes %d characters of notes, and these have more", gitHubNotes)
	}
	if h == host.GitLab && r.StopsAtDraft {
		errs = append(errs, finding.BadValue.New("GitLab has no drafts").WithHint(`remove "draft" under publish.release`))
	}

	return errors.Join(errs...)
}
