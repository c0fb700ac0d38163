package pypi

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/retry"
	"github.com/relgen/relgen/publish/internal/web"
)

// Check implements [job.Destination]. It has the index judge the token, or the job's identity. Whether a valid one
// may write to this project shows only at an upload.
func (x *Index) Check(ctx context.Context) error {
	if !x.hasAnswered || len(x.missing) == 0 {
		return nil
	}
	if x.trusted == nil {
		return x.tryToken(ctx)
	}

	if effect := x.effectOfMinting(); x.IsDryRun && effect != "" {
		x.Log.Report(finding.NotPublished.New("a dry run does not try trusted publishing, because that %s", effect))

		return nil
	}

	return retry.Do(ctx, func() error {
		_, err := x.trusted.token(ctx)

		return err
	})
}

// effectOfMinting says what asking for the job's token would change for good, or returns "".
func (x *Index) effectOfMinting() string {
	if hasSingleUseIdentity() {
		return "would use up " + gitLabToken
	}

	// PyPI makes the project of a pending publisher as soon as it gives the token.
	hasPendingPublishers := web.IsSameServer(x.upload, publicUpload) || web.IsSameServer(x.upload, testUpload)
	if hasPendingPublishers && x.isNewProject {
		return "would create the project"
	}

	return ""
}

// tryToken sends the form of an upload with neither a project nor a wheel, of which an index can store nothing. It
// judges the token before it misses those.
func (x *Index) tryToken(ctx context.Context) error {
	fields := url.Values{":action": {"file_upload"}, "protocol_version": {"1"}}
	nothing := func() (io.ReadCloser, error) { return http.NoBody, nil }
	request := web.Request{Method: http.MethodPost, URL: x.upload, Accept: preferJSON, Body: web.Form(fields, "none", "", nothing, 0)}

	err := x.client(x.token).Send(ctx, request)
	if finding.Is(err, finding.Refused) && refusesEveryUpload(web.Status(err), x.upload) {
		return err
	}

	return nil
}

// refusesEveryUpload reports whether the refusal of an empty upload would also be that of a wheel. PyPI and
// pypiserver answer a bad token with 403. Another index may mean by that only that the form names no project.
func refusesEveryUpload(status int, upload string) bool {
	if status != http.StatusForbidden {
		isRedirect := status < http.StatusBadRequest

		return isRedirect || status == http.StatusUnauthorized
	}

	address, err := url.Parse(upload)
	if err != nil {
		return false
	}

	folder := strings.Trim(address.Path, "/")
	isPyPI := folder == "legacy"
	isPypiserver := folder == ""

	return isPyPI || isPypiserver
}
