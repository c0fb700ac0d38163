package release

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// difference is what stands between a release page and some of the release's files.
type difference struct {
	missing   []job.File
	leftovers []forge.Asset // of those files' names, and to be removed
}

func (d difference) isEmpty() bool { return len(d.missing)+len(d.leftovers) == 0 }

// about returns the part that concerns one file.
func (d difference) about(name string) difference {
	return difference{
		missing:   slices.DeleteFunc(slices.Clone(d.missing), func(f job.File) bool { return f.Name != name }),
		leftovers: slices.DeleteFunc(slices.Clone(d.leftovers), func(a forge.Asset) bool { return a.Name != name }),
	}
}

// comparison is what a look says of one file.
type comparison struct {
	isThere   bool
	isOwnWork bool
	leftovers []forge.Asset
	conflict  error
	// isUnchecked is set for a signature in an audit, if its file is not there to judge it by.
	isUnchecked bool
}

// verdict says what becomes of an asset that has the name of one of the release's files.
type verdict int

const (
	keep     verdict = iota // it is that file
	ignore                  // users do not get it, and it is not this run's to remove
	remove                  // nobody can have downloaded it, or it is meant to be replaced
	conflict                // it has other content, and is public or belongs to a run beside this one
)

// compare finds what remains to do, and logs each file. Assets of other names are not relgen's, and stay.
func (r *Release) compare(ctx context.Context) error {
	r.todo = difference{}
	if err := r.checkDraftIsOurs(ctx); err != nil {
		return err
	}

	if err := r.compareFiles(ctx, r.assetFiles); err != nil {
		return err
	}

	return r.compareRecord(ctx)
}

// compareFiles adds to what remains to do. It returns the conflicts of all the files.
func (r *Release) compareFiles(ctx context.Context, all []job.File) error {
	isThere := map[string]bool{}
	var conflicts []error
	for _, files := range job.Stages(all) {
		results, err := work.Map(ctx, web.Workers, files, func(ctx context.Context, f job.File) (comparison, error) {
			return r.compareFile(ctx, f, f.Signed != nil && isThere[f.Signed.Name])
		})
		if err != nil {
			return err
		}

		for i, result := range results {
			f := files[i]
			isThere[f.Name] = result.isThere
			if !result.isThere {
				r.todo.missing = append(r.todo.missing, f)
			}

			r.todo.leftovers = append(r.todo.leftovers, result.leftovers...)
			r.logFile(f, actionOf(result.isThere, result.isOwnWork))
			if result.isUnchecked {
				r.Log.Judge(r.itemOf(f), job.Unchecked, "")
			}
			if result.conflict != nil {
				conflicts = append(conflicts, r.Differs(r.itemOf(f), result.conflict))
			}
		}
	}

	return errors.Join(conflicts...)
}

// compareFile judges the assets of a file's name. For a signature, hasItsFile says that the signed file is there.
func (r *Release) compareFile(ctx context.Context, f job.File, hasItsFile bool) (result comparison, err error) {
	if f.Signed != nil && !f.IsOnDisk() && !hasItsFile {
		return comparison{isUnchecked: len(r.copiesOf(f.Name)) > 0}, nil
	}

	for _, a := range r.copiesOf(f.Name) {
		isSame, err := r.isSame(ctx, f, a)
		if err != nil {
			return result, err
		}

		found := sighting{Asset: a, isSame: isSame, isOwn: r.history.isOwn(a, isSame), followsGoodCopy: result.isThere}
		decided := r.judge(found)

		// A signature differs each time that it is made, so a public one of the same file stays.
		if decided == conflict && hasItsFile {
			decided, err = r.judgeSignature(ctx, f, a)
		}

		switch {
		case err != nil:
			return result, err
		case decided == conflict:
			return comparison{conflict: r.conflictOf(f.Name)}, nil
		case decided == remove:
			result.leftovers = append(result.leftovers, a)
		case decided == keep && !result.isThere:
			result.isThere = true
			result.isOwnWork = found.isOwn
		}
	}

	return result, nil
}

// sighting is an asset, with what is known of it.
type sighting struct {
	forge.Asset
	isSame          bool // it has the content of the release's file
	isOwn           bool // this run has uploaded it
	followsGoodCopy bool // an older asset of its name is kept
}

func (r *Release) judge(a sighting) verdict {
	isEarlier := r.history.earlier[a.ID]
	if mayBeUnderway := a.IsBroken && !isEarlier && !r.history.hasTried(a.Asset); mayBeUnderway {
		return ignore
	}
	if a.IsBroken {
		return remove
	}
	if r.history.isDamagedUpload(a.Asset, a.isSame) {
		return remove
	}

	// In a draft, the record says whose it is. Without one, only what earlier runs have left may go.
	ownsDraft := r.isDraft() && len(r.recordFiles) > 0
	mayReplace := ownsDraft || (isEarlier && (r.isDraft() || r.IsPointer))
	if mayReplace && (!a.isSame || a.followsGoodCopy || r.history.doomed[a.ID]) {
		return remove
	}
	if isOwnSpare := a.isOwn && a.followsGoodCopy && a.IsShadowed; isOwnSpare {
		return remove
	}

	// Its own run removes a copy that has come too late.
	isLate := !isEarlier && a.followsGoodCopy
	isLosersRecord := isLate && len(r.recordFiles) > 0 && a.Name == r.recordFiles[0].Name
	if isLosersRecord || (isLate && a.IsShadowed) || r.isSuperseded(a.Asset) {
		return ignore
	}
	if a.isSame {
		return keep
	}

	return conflict
}

// isSuperseded reports whether GitLab merely keeps an asset that someone had replaced before this run.
func (r *Release) isSuperseded(a forge.Asset) bool {
	return a.IsShadowed && r.history.earlier[a.ID] && r.forge.ServesNewestCopy()
}

// judgeSignature keeps an asset that is a signature of the same file as f is.
func (r *Release) judgeSignature(ctx context.Context, f job.File, a forge.Asset) (verdict, error) {
	if a.Size > trust.MaxSignature {
		return conflict, nil
	}

	data, err := r.text(ctx, a)
	if err == nil && !f.Signed.IsOnDisk() && r.Keys.NeedsSignedFile(f.Name) {
		f.Signed, err = r.download(ctx, *f.Signed)
	}
	if err != nil || f.AdmitSignature(ctx, r.Keys, data) != nil {
		return conflict, err
	}

	return keep, nil
}

// download returns a copy on disk of a file that the page is known to have.
func (r *Release) download(ctx context.Context, f job.File) (*job.File, error) {
	folder, err := os.MkdirTemp(r.Scratch, "asset")
	if err != nil {
		return nil, err
	}
	f.Path = filepath.Join(folder, "content")

	a := r.served(f.Name)
	if a == nil {
		return nil, errAssetGone
	}

	return &f, r.forge.Save(ctx, *a, f.Path)
}

// served returns the asset that users get under a name, or nil.
func (r *Release) served(name string) *forge.Asset {
	for _, a := range r.copiesOf(name) {
		if !a.IsBroken && !a.IsShadowed {
			return &a
		}
	}

	return nil
}

func (r *Release) conflictOf(name string) error {
	if !r.isDraft() {
		return job.Conflict(name, r.address())
	}

	return finding.Conflict.New("another run is filling the draft of %s with other content, so this one stops", r.Tag).
		WithHint("let that run finish; if it has failed too, run relgen publish again with one folder")
}

func (r *Release) copiesOf(name string) []forge.Asset {
	return slices.DeleteFunc(slices.Clone(r.view.Assets), func(a forge.Asset) bool { return a.Name != name })
}

func (r *Release) isSame(ctx context.Context, f job.File, a forge.Asset) (bool, error) {
	if a.IsBroken || a.Size != f.Size {
		return false, nil
	}
	if sum, isKnown := r.hashes.Load(a.ID); isKnown {
		return sum == f.SHA256, nil
	}

	sum, err := r.forge.Hash(ctx, a)
	if err == nil {
		r.hashes.Store(a.ID, sum)
	}

	return sum == f.SHA256, markGone(err)
}

func (r *Release) text(ctx context.Context, a forge.Asset) ([]byte, error) {
	data, err := r.forge.Text(ctx, a)

	return data, markGone(err)
}

// IsOvertaken reports whether an error may only mean that another run has changed the page.
func IsOvertaken(err error) bool {
	return err != nil && (job.HasAnswered(err) || errors.Is(err, errAssetGone))
}

// errAssetGone marks the failed download of an asset that was listed a moment ago.
var errAssetGone = errors.New("a listed asset is gone")

func markGone(err error) error {
	if web.Status(err) != http.StatusNotFound {
		return err
	}

	return goneError{error: err}
}

// goneError reads as the error that it holds.
type goneError struct{ error }

func (e goneError) Unwrap() error      { return e.error }
func (goneError) Is(target error) bool { return target == errAssetGone }
