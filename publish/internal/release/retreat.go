package release

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// retreat follows a conflict with a run beside this one. It takes back what this run has added and the winner
// does not count on. It returns an error if the page is then not as the winner has made it.
func (r *Release) retreat(ctx context.Context) error {
	err := retry.Do(ctx, func() error { return r.takeBack(ctx) })
	if err != nil {
		err = finding.Conflict.New("this run could not take back what it has added: %w", err).
			WithHint("compare the files on %s with the record there, and remove the others", r.address())
	}

	return errors.Join(err, r.checkNothingLost())
}

func (r *Release) takeBack(ctx context.Context) error {
	// The second copies go first, since on GitLab they hide the winner's.
	cameSecond := func(_ job.File, place int) bool { return place > 0 }
	if err := r.removeOwn(ctx, cameSecond); err != nil {
		return err
	}

	winner, err := r.winnersRecord(ctx)
	if err != nil {
		return err
	}
	if err := r.removeOwn(ctx, func(f job.File, _ int) bool { return r.isUnwanted(f, winner) }); err != nil {
		return err
	}

	if r.view.HasSpare {
		err = r.dropSpare(ctx)
	}

	return cmp.Or(err, r.yieldPageText(ctx))
}

// removeOwn removes some of this run's uploads, and then looks again. isStray gets a file, and the place of its
// upload among the assets of that name.
func (r *Release) removeOwn(ctx context.Context, isStray func(f job.File, place int) bool) error {
	var strays []forge.Asset
	for _, f := range slices.Concat(r.assetFiles, r.recordFiles) {
		for place, a := range r.copiesOf(f.Name) {
			isSame, err := r.isSame(ctx, f, a)
			if err != nil && !errors.Is(err, errAssetGone) {
				return err
			}
			if r.history.isOwn(a, isSame) && isStray(f, place) {
				strays = append(strays, a)
			}
		}
	}

	err := job.EachUntilError(ctx, strays, func(a forge.Asset) error {
		if err := r.page.Delete(ctx, a); web.Status(err) != http.StatusNotFound {
			return err
		}

		return nil // the winner has removed it
	})
	if err != nil {
		return err
	}

	view, err := r.page.Look(ctx)
	if !job.HasAnswered(err) {
		return err
	}
	r.view = view

	return nil
}

// winnersRecord returns an empty record if the page has none of another build.
func (r *Release) winnersRecord(ctx context.Context) (record.Record, error) {
	first, isSame, err := r.firstRecord(ctx)
	if first == nil || isSame || err != nil {
		return record.Record{}, err
	}

	return r.readRecord(ctx, *first)
}

// isUnwanted reports whether the winner's release is known to do without a file of this one's.
func (r *Release) isUnwanted(f job.File, winner record.Record) bool {
	if winner.Name == "" {
		// The winner has left no record, and this one would state what is not so.
		return f.IsOfRecord() && r.isPublic()
	}
	if f.Signed != nil {
		return r.isUnwanted(*f.Signed, winner)
	}

	return assetHashes(winner)[f.Name] != f.SHA256
}

// checkNothingLost notices that a draft has gone public between a look and a deletion. No host can make those one.
func (r *Release) checkNothingLost() error {
	var lost []string
	for _, name := range slices.Sorted(maps.Keys(r.history.deleted)) {
		if len(r.copiesOf(name)) == 0 {
			lost = append(lost, name)
		}
	}
	if len(lost) == 0 || !r.isPublic() || r.IsPointer {
		return nil
	}

	return finding.Conflict.New("the draft went public as this run removed %s from it", finding.List(lost)).
		WithHint("run relgen publish again with the other build's folder, which puts back what its release needs")
}
