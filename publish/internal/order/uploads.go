package order

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/work"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/web"
)

// CheckUploads looks for each asset in the folder at an address, where another tool has uploaded them. It is an
// error if some are there, and others are missing or have another size. If it sees none, the folder may be private
// or not yet filled, so that is a note.
func CheckUploads(ctx context.Context, folder string, assets []job.File) (note *finding.Finding, err error) {
	// A release is complete without its record.
	assets = slices.DeleteFunc(slices.Clone(assets), job.File.IsOfRecord)

	answers := work.Errors(ctx, web.Workers, assets, func(f job.File) error { return lookFor(ctx, folder, f) })
	seesSome := slices.Contains(answers, nil)

	names := map[upload][]string{}
	for i, answer := range answers {
		state := judgeUpload(assets[i], answer, seesSome)
		names[state] = append(names[state], assets[i].Name)
	}

	if err := uploadErrors(names); err != nil {
		return nil, err
	}

	return uploadNote(names), nil
}

// upload is what has become of an asset.
type upload int

const (
	uploaded       upload = iota
	uploadMissing         // an error
	uploadStale           // an error: it has another size
	uploadTextOnly        // it is missing, but may be the release's text
	uploadDiffers         // it has another size, which may be harmless
	uploadHidden          // it may be there for those who log in
	uploadUnknown         // the server has not told
)

// judgeUpload decides what the answer for an asset means. seesSome says whether any asset is as it should be.
func judgeUpload(asset job.File, answer error, seesSome bool) upload {
	if answer == nil {
		return uploaded
	}

	isPageText := asset.Role == record.PageText || (asset.Signed != nil && asset.Signed.Role == record.PageText)
	if errors.Is(answer, errOtherSize) {
		// Two good signatures of one file may differ in size, and a login page may answer for every file.
		if isPageText || asset.Signed != nil || !seesSome {
			return uploadDiffers
		}

		return uploadStale
	}

	status := web.Status(answer)
	if status == http.StatusNotFound && seesSome {
		if isPageText {
			return uploadTextOnly
		}

		return uploadMissing
	}

	if status == http.StatusNotFound || status == http.StatusUnauthorized || status == http.StatusForbidden {
		return uploadHidden
	}

	return uploadUnknown
}

// uploadErrors reports the assets that are surely wrong.
func uploadErrors(names map[upload][]string) error {
	const hint = `upload all that "relgen emit --json" lists under "assets"`

	var errs []error
	if missing := names[uploadMissing]; len(missing) > 0 {
		errs = append(errs, finding.DeadLink.New("the uploaded assets lack %s", finding.List(missing)).
			WithHint(hint).
			About(missing...))
	}

	if stale := names[uploadStale]; len(stale) > 0 {
		const problem = "the server states another size for %s than the record does"
		errs = append(errs, finding.DeadLink.New(problem, finding.List(stale)).
			WithHint(hint+", in place of what is there").
			About(stale...))
	}

	return errors.Join(errs...)
}

// uploadDoubts has the words for each state that is no error. They follow the names of the assets.
var uploadDoubts = []struct {
	state       upload
	words, hint string
}{
	{
		state: uploadHidden,
		words: "could not be downloaded without a login",
		hint:  `upload the assets, or add "release" under "publish"`,
	},
	{
		state: uploadUnknown,
		words: "could not be checked, since the server gave no usable answer",
		hint:  "check the release's page",
	},
	{
		state: uploadDiffers,
		words: "came with another size than here",
		hint:  "check that this build was uploaded, and is public",
	},
	{
		state: uploadTextOnly,
		words: "could not be found among the assets",
		hint:  "that is fine if the page is the release's text",
	},
}

// uploadNote names the assets that may be wrong. It returns nil if there are none.
func uploadNote(names map[upload][]string) *finding.Finding {
	var problems, hints, files []string
	for _, doubt := range uploadDoubts {
		if assets := names[doubt.state]; len(assets) > 0 {
			problems = append(problems, finding.List(assets)+" "+doubt.words)
			hints = append(hints, doubt.hint)
			files = append(files, assets...)
		}
	}
	if len(files) == 0 {
		return nil
	}

	return finding.NotPublished.New("%s", strings.Join(problems, "; ")).
		WithHint("%s", strings.Join(hints, "; ")).
		About(files...)
}

var errOtherSize = errors.New("it has another size")

// lookFor returns an error unless anyone can download a file of the asset's name. If the server states a size, it
// must be the asset's. It reads none of the file.
func lookFor(ctx context.Context, folder string, asset job.File) error {
	hasOtherSize := false
	err := web.Client{}.Get(ctx, web.Request{
		URL:        build.URL(folder, asset.Name),
		IsDownload: true,
		Read: func(response *http.Response) error {
			statesSize := response.ContentLength >= 0 && response.Header.Get("Content-Encoding") == ""
			hasOtherSize = statesSize && response.ContentLength != asset.Size

			return nil
		},
	})
	if err == nil && hasOtherSize {
		return errOtherSize
	}

	return err
}
