package release

import (
	"context"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/catalog"
	"github.com/relgen/relgen/publish/internal/forge"
	"github.com/relgen/relgen/publish/internal/job"
)

// A page's text stays, since someone may have written it. There are two exceptions: an empty text is filled, and
// the part that is a copy of an asset follows that asset.

func (r *Release) lacksNotes() bool {
	return r.view.Notes != nil && catalog.IsBlank(*r.view.Notes) && strings.TrimSpace(r.wanted.Notes) != ""
}

// pageText returns the file that is also part of the page's text, or nil.
func (r *Release) pageText() *job.File {
	if i := slices.IndexFunc(r.assetFiles, func(f job.File) bool { return f.Role == record.PageText }); i >= 0 {
		return &r.assetFiles[i]
	}

	return nil
}

// renewPageText puts this release's part into a draft's text, if the asset with an earlier build's is among
// those to be removed.
func (r *Release) renewPageText(ctx context.Context, removed []forge.Asset) error {
	own := r.pageText()
	i := slices.IndexFunc(removed, func(a forge.Asset) bool { return own != nil && a.Name == own.Name && !a.IsBroken })
	if i < 0 {
		return nil
	}

	theirs, err := r.text(ctx, removed[i])
	if err != nil {
		return err
	}

	ours, err := own.Content()
	if err != nil {
		return err
	}

	return r.replaceInNotes(ctx, theirs, ours)
}

// yieldPageText is the reverse, for a page that another build has won with this run's text on it.
func (r *Release) yieldPageText(ctx context.Context) error {
	own := r.pageText()
	if own == nil || !r.history.hasWrittenPage {
		return nil
	}

	theirs, err := r.Content(ctx, own.Name, record.MaxSize)
	if len(theirs) == 0 || err != nil {
		return err
	}

	ours, err := own.Content()
	if err != nil {
		return err
	}

	return r.replaceInNotes(ctx, ours, theirs)
}

func (r *Release) replaceInNotes(ctx context.Context, old, next []byte) error {
	oldPart := strings.TrimSpace(string(old))
	if r.view.Notes == nil || oldPart == "" {
		return nil
	}

	notes := strings.Replace(*r.view.Notes, oldPart, strings.TrimSpace(string(next)), 1)
	if notes == *r.view.Notes {
		return nil
	}

	r.history.hasWrittenPage = true

	return r.page.SetNotes(ctx, notes)
}
