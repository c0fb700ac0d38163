package release

import (
	"cmp"
	"context"
	"slices"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// The record goes up first and alone, so it says whose draft this is. A run that finds another build's record in
// its plan takes the draft over. A run whose record is replaced, or comes second, has lost the draft.

// firstRecord returns the asset that counts as this product's record, and whether it is this release's own.
func (r *Release) firstRecord(ctx context.Context) (first *forge.Asset, isSame bool, err error) {
	if len(r.recordFiles) == 0 {
		return nil, false, nil
	}

	own := r.recordFiles[0]
	for _, a := range r.copiesOf(own.Name) {
		isSame, err := r.isSame(ctx, own, a)
		if !a.IsBroken && !r.history.isDamagedUpload(a, isSame) && !r.isSuperseded(a) {
			return &a, isSame, err
		}
	}

	return nil, false, nil
}

// checkDraftIsOurs returns a conflict if a run beside this one has the draft.
func (r *Release) checkDraftIsOurs(ctx context.Context) error {
	if r.isPublic() {
		return nil
	}

	first, isSame, err := r.firstRecord(ctx)
	if err != nil {
		return err
	}

	wasTakenAway := r.history.hasHeldDraft && !isSame
	isRivals := first != nil && !isSame && !r.history.earlier[first.ID]
	if r.isDraft() && (wasTakenAway || isRivals) {
		return r.loseDraft(ctx, first)
	}

	r.history.hasHeldDraft = isSame
	if r.isDraft() && first != nil && !isSame {
		return r.prepareTakeover(ctx, *first)
	}

	return nil
}

// loseDraft returns a conflict, unless both runs can fill the draft. winner is nil if no record is there just now.
func (r *Release) loseDraft(ctx context.Context, winner *forge.Asset) error {
	if winner == nil {
		return r.conflictOf(r.recordFiles[0].Name)
	}

	theirs, err := r.readRecord(ctx, *winner)
	if err != nil {
		return err
	}
	if !r.isOtherPart(theirs) {
		return r.conflictOf(winner.Name)
	}

	r.history.hasHeldDraft = false // or the next look would find the draft lost again
	r.shareDraft(theirs)

	return nil
}

// prepareTakeover reads the record of the build that has had the draft, whose run may still be at work.
func (r *Release) prepareTakeover(ctx context.Context, a forge.Asset) error {
	theirs, err := r.readRecord(ctx, a)
	if err != nil {
		return err
	}

	// That run deletes what is not its own. So such an asset is not relied on, even where it is right.
	hashes := assetHashes(theirs)
	for _, f := range slices.Concat(r.assetFiles, r.recordFiles) {
		sum, isListed := hashes[f.Name]
		if f.Signed == nil && (!isListed || sum == f.SHA256) {
			continue
		}

		for _, copied := range r.copiesOf(f.Name) {
			r.history.doomed[copied.ID] = true
		}
	}

	r.warnOfLeftOut(theirs)

	return nil
}

// readRecord returns an empty record for an asset that is none.
func (r *Release) readRecord(ctx context.Context, a forge.Asset) (record.Record, error) {
	if a.Size > record.MaxSize {
		return record.Record{}, nil
	}

	data, err := r.text(ctx, a)
	stated, unsound := record.Decode(a.Name, data)
	if unsound != nil {
		return record.Record{}, err
	}

	return stated, nil
}

// assetHashes returns those that a record states for the assets, by their names.
func assetHashes(stated record.Record) map[string]string {
	hashes := map[string]string{}
	for _, f := range stated.Files() {
		if f.Destination == record.Assets.Destination() {
			hashes[f.LinkName()] = f.SHA256
		}
	}

	return hashes
}

// compareRecord is [Release.compareFiles] for the record and its signatures. It must follow that of the assets.
func (r *Release) compareRecord(ctx context.Context) error {
	if len(r.recordFiles) == 0 {
		return nil
	}

	first, isSame, err := r.firstRecord(ctx)
	if err != nil {
		return err
	}

	isCompleteWithout := first == nil && r.isPublic() && len(r.todo.missing) == 0
	if isCompleteWithout && !r.hasLostRecord() {
		r.skipRecord(notUploaded("the public release is complete without it"))

		return nil
	}
	if isOtherPublic := first != nil && !isSame && !r.isDraft(); isOtherPublic {
		return r.acceptPublicRecord(ctx, *first)
	}

	return r.compareFiles(ctx, r.recordFiles)
}

// hasLostRecord reports whether the page has a signature of this very record, and can still take the record.
func (r *Release) hasLostRecord() bool {
	isThere := func(f job.File) bool {
		return slices.ContainsFunc(r.copiesOf(f.Name), func(a forge.Asset) bool { return a.SHA256 == f.SHA256 })
	}

	return !r.view.IsImmutable && slices.ContainsFunc(r.recordFiles, isThere)
}

// acceptPublicRecord lets another record stay, as long as the assets agree with it. It may lack a channel that was
// added later.
func (r *Release) acceptPublicRecord(ctx context.Context, a forge.Asset) error {
	// A copy of this run's has come second. On GitLab it hides the first, so it goes before that can be read.
	if copies := r.copiesOf(a.Name); r.history.uploaded[copies[len(copies)-1].ID] {
		r.todo.leftovers = append(r.todo.leftovers, copies[len(copies)-1])

		return nil
	}

	theirs, err := r.readRecord(ctx, a)
	if err != nil {
		return err
	}

	if r.isOtherPart(theirs) {
		const note = "the public record stays as it is, and lists other builds than this run's"
		r.skipRecord(finding.Unrecorded.New(note).WithHint(gatherHint))

		return nil
	}

	agrees, err := r.agreesWith(ctx, theirs)
	if !agrees {
		return cmp.Or(err, r.conflictOfRecord(a))
	}

	const note = "the public record stays as it is; it differs from this one, but not in its assets"
	r.skipRecord(finding.Unrecorded.New(note))

	return nil
}

// conflictOfRecord is for another build's public record. If it is all that its run has sent, that run may still be
// at work, and only the user can tell.
func (r *Release) conflictOfRecord(a forge.Asset) error {
	hasAssets := slices.ContainsFunc(r.assetFiles, func(f job.File) bool { return len(r.copiesOf(f.Name)) > 0 })
	if hasAssets {
		return r.conflictOf(a.Name)
	}

	address := r.Address(r.recordFiles[0])

	return finding.Conflict.New("%s is another build's record, and that build has got no further", address).
		WithHint("if its run has ended, delete that file on %s, and run relgen publish again", r.forge.Host.Name)
}

// agreesWith reports whether each asset of a record is one of this release's, or is on the page.
func (r *Release) agreesWith(ctx context.Context, theirs record.Record) (bool, error) {
	for _, stated := range theirs.Files() {
		if stated.Destination != record.Assets.Destination() {
			continue
		}

		wanted := job.File{Name: stated.LinkName(), Size: stated.Size, SHA256: stated.SHA256}
		if agrees, err := r.hasOrGets(ctx, wanted); !agrees {
			return false, err
		}
	}

	return theirs.Name != "", nil
}

// hasOrGets reports whether a file is one of this release's, or else is on the page, with the same content.
func (r *Release) hasOrGets(ctx context.Context, wanted job.File) (bool, error) {
	if own := r.assetFile(wanted.Name); own != nil {
		return own.SHA256 == wanted.SHA256, nil
	}

	for _, a := range r.copiesOf(wanted.Name) {
		if !a.IsShadowed {
			return r.isSame(ctx, wanted, a)
		}
	}

	return false, nil
}

// goWithoutRecord leaves the record and its signatures out from now on.
func (r *Release) goWithoutRecord(reason string) {
	r.skipRecord(notUploaded(reason))
	r.recordFiles = nil
}

func notUploaded(reason string) *finding.Finding {
	return finding.NotPublished.New("the record is not uploaded, since %s", reason)
}

// skipRecord logs the record and its signatures as skipped, with a note that says why.
func (r *Release) skipRecord(why *finding.Finding) {
	r.Log.Report(why)
	for _, f := range r.recordFiles {
		r.logFile(f, job.Skipped)
	}
}
