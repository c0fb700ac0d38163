package publish

import (
	"context"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/publish/internal/emitted"
	"github.com/relgen/relgen/publish/internal/order"
)

// checkUploads looks for the assets where another tool uploads them. A release that links to none of them there
// may live in registries alone, so it is not checked.
func (p *publication) checkUploads(ctx context.Context, files emitted.Files) (note *finding.Finding, err error) {
	folder := p.downloadFolder()
	if p.project.section.Release != nil || p.isRehearsal || folder == "" || !p.linksInto(folder) {
		return nil, nil
	}

	return order.CheckUploads(ctx, folder, files[record.Assets])
}

// downloadFolder returns the address from which users download the record's release, or "".
func (p *publication) downloadFolder() string {
	recorded := *p.project.Release
	recorded.Version = p.release.Version
	recorded.Tag = p.release.Tag
	folder, _ := recorded.DownloadURL() // its error may only say that the description states no version

	return folder
}

// linksInto reports whether any output links to a file in the folder at an address.
func (p *publication) linksInto(folder string) bool {
	leadsThere := func(l record.Link) bool { return l.URL == build.URL(folder, l.File) }
	holdsOne := func(f record.File) bool { return slices.ContainsFunc(f.Links, leadsThere) }

	return slices.ContainsFunc(p.release.Outputs, holdsOne)
}
