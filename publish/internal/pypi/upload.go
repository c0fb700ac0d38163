package pypi

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// receipt is what a successful answer to an upload is worth.
type receipt int

const (
	proven   receipt = iota // the index says that it has the file
	unproven                // anyone might have said it, as with pypiserver's empty answer
	webPage                 // most likely a proxy's
)

// longestListingWait is how long an index may take to list a new file.
const longestListingWait = time.Minute

// receiptOf judges a successful answer. PyPI repeats the status in its JSON, unless it has a warning to give.
// Gitea and GitLab answer 201.
func receiptOf(status int, answer []byte) receipt {
	if isPage(string(answer)) {
		return webPage
	}

	var fromPyPI struct {
		Status string `json:"code"`
	}
	isFromPyPI := json.Unmarshal(answer, &fromPyPI) == nil && fromPyPI.Status == "200 OK"
	if isFromPyPI || status == http.StatusCreated {
		return proven
	}

	return unproven
}

// send uploads a wheel, and logs it once the index is known to have it.
func (x *Index) send(ctx context.Context, f job.File) error {
	fields, err := formOf(f)
	if err != nil {
		return err
	}

	var got receipt
	post := func() (err error) {
		got, err = x.post(ctx, f, fields)

		return err
	}

	err = retry.Write(ctx, post, func() (bool, error) { return x.isListed(ctx, f) })
	if status := web.Status(err); status == http.StatusBadRequest || status == http.StatusConflict {
		// Some indexes refuse even the same file again.
		if isSame, conflict := x.isListed(ctx, f); isSame || finding.Is(conflict, finding.Conflict) {
			err = conflict
		}
	} else if err == nil && got != proven {
		err = x.readBack(ctx, f, got)
	}
	if err != nil {
		return finding.InFile(f.Name, err)
	}

	x.Log.Step(f.Name, job.Sent, x.page)

	return nil
}

// post makes one attempt to upload a wheel.
func (x *Index) post(ctx context.Context, f job.File, fields url.Values) (got receipt, err error) {
	const mostRead = 64 << 10

	own := x.token
	if x.trusted != nil {
		if own, err = x.trusted.token(ctx); err != nil {
			return unproven, err
		}
	}

	got = unproven
	err = x.client(own).Send(ctx, web.Request{
		Method: http.MethodPost,
		URL:    x.upload,
		Accept: preferJSON,
		Body:   web.Form(fields, "content", f.Name, f.Open, f.Size),
		Read: func(response *http.Response) error {
			answer, err := io.ReadAll(io.LimitReader(response.Body, mostRead))
			got = receiptOf(response.StatusCode, answer)

			return err
		},
	})
	if x.trusted != nil {
		err = x.trusted.explain(err)
	}

	return got, err
}

func (x *Index) isListed(ctx context.Context, f job.File) (bool, error) {
	listed, err := x.list(ctx)
	if err != nil {
		return false, err
	}

	return x.isAmong(ctx, f, listed)
}

// readBack waits until the index lists a wheel, since its pages may be cached. After a web page it waits only briefly.
func (x *Index) readBack(ctx context.Context, f job.File, got receipt) error {
	const firstWait = 250 * time.Millisecond

	remaining := x.listingWait
	if got == webPage {
		remaining /= 10
	}

	for wait := firstWait; ; wait *= 2 {
		if isThere, err := x.isListed(ctx, f); isThere || err != nil {
			return err
		}
		if remaining <= 0 {
			return finding.Refused.New("%s has answered the upload with a success, but %s does not list it", x.upload, x.page).
				WithHint(`check "index", and whether a proxy answers in the server's place; if the index is slow, run again later`)
		}

		if err := retry.Sleep(ctx, min(wait, remaining), x.page+" does not list "+f.Name+" yet"); err != nil {
			return err
		}
		remaining -= wait
	}
}
