package order

import (
	"context"
	"net/http"
	"slices"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// CheckUploads looks for each asset in the folder at an address, where another tool has uploaded them. It is an
// error if only some are there. If it sees none, the folder may be private or not yet filled, so that is a note.
func CheckUploads(ctx context.Context, folder string, assets []job.File) (note *finding.Finding, err error) {
	// A release is complete without its record.
	assets = slices.DeleteFunc(slices.Clone(assets), job.File.IsOfRecord)

	answers := work.Errors(ctx, web.Workers, assets, func(f job.File) error { return lookFor(ctx, folder, f) })

	var missing, unknown []string
	for i, answer := range answers {
		if web.Status(answer) == http.StatusNotFound {
			missing = append(missing, assets[i].Name)
		} else if answer != nil {
			unknown = append(unknown, assets[i].Name)
		}
	}

	if seesSome := slices.Contains(answers, nil); seesSome && len(missing) > 0 {
		return nil, finding.DeadLink.New("the uploaded assets lack %s", finding.List(missing)).
			WithHint(`upload all that "relgen emit --json" lists under "assets"`).
			About(missing...)
	}

	if unseen := slices.Concat(missing, unknown); len(unseen) > 0 {
		return finding.NotPublished.New("%s could not be downloaded without a login", finding.List(unseen)).
			WithHint(`upload the assets, or add "release" under "publish"`).
			About(unseen...), nil
	}

	return nil, nil
}

// lookFor returns an error unless anyone can download a file of the asset's name. It reads none of it.
func lookFor(ctx context.Context, folder string, asset job.File) error {
	return web.Client{}.Get(ctx, web.Request{
		URL:        build.URL(folder, asset.Name),
		IsDownload: true,
		Read:       func(*http.Response) error { return nil },
	})
}
