// Package pypi uploads wheels to PyPI, or to another index with its API.
//
// Start at [Index.Send]. listing.go reads what the index has, and upload.go sends a wheel with the fields from
// form.go. check.go tries the token, and trusted.go gets one without a secret.
package pypi

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/publish/internal/job"
	"github.com/relgen/relgen/publish/internal/token"
	"github.com/relgen/relgen/publish/internal/web"
)

const (
	publicUpload = "https://upload.pypi.org/legacy/"
	testUpload   = "https://test.pypi.org/legacy/"
	publicIndex  = "https://pypi.org/simple/"
	preferJSON   = "application/json, */*;q=0.1"
)

// Index is a [job.Destination].
type Index struct {
	job.Job
	upload, page string // the addresses to send to, and to look at
	token        token.Token
	trusted      *trustedPublisher // stands in for a missing token
	missing      []job.File
	hasAnswered  bool // the index has given its listing
	isNewProject bool // that has no files
	listingWait  time.Duration
}

// New finds the addresses and the token.
func New(j job.Job, section destination.PyPI) (*Index, error) {
	x := &Index{Job: j, upload: cmp.Or(string(section.URL), publicUpload), listingWait: longestListingWait}

	index, noIndex := indexOf(x.upload, string(section.Index))
	x.page = strings.TrimRight(index, "/") + "/" + host.EscapePath(j.Package()) + "/"

	// Only a person can yank, so a withdrawal only reads.
	j.OnlyReads = j.OnlyReads || j.Task == job.Withdrawing

	var noToken error
	x.token, noToken = j.UsableToken(x.findToken(section))

	return x, errors.Join(noIndex, noToken)
}

// findToken returns the stored token. Without one, it sets trusted publishing up.
func (x *Index) findToken(section destination.PyPI) (token.Token, error) {
	found, err := token.Read(section.TokenEnv, "PYPI_TOKEN")
	found.User = cmp.Or(os.Getenv("PYPI_USER"), tokenUser)
	if err == nil && found.Secret == "" {
		x.trusted, err = newTrustedPublisher(x.upload)
	}

	return found, errors.Join(err, token.CheckTransport(x.upload))
}

// indexOf returns where an index lists its files: at the stated address, or at one that follows from where
// it takes them.
func indexOf(upload, stated string) (string, error) {
	folder := strings.TrimRight(upload, "/")
	switch server, isLegacy := strings.CutSuffix(folder, "/legacy"); {
	case stated != "":
		return stated, nil
	case web.IsSameServer(upload, publicUpload):
		return publicIndex, nil
	case isLegacy:
		return server + "/simple/", nil
	case strings.HasSuffix(folder, "/pypi"): // Gitea and GitLab
		return folder + "/simple/", nil
	}

	return "", finding.MissingKey.New("relgen cannot tell where %s lists its files", upload).
		WithHint(`set "index" under publish.pypi to the address that pip takes as --index-url`)
}

// client returns one that takes a token to the server of the uploads.
func (x *Index) client(t token.Token) web.Client {
	if t.Secret == "" {
		return web.Client{Meter: x.Meter}
	}

	return web.Client{
		Token:      t,
		Header:     "Authorization",
		Value:      t.Basic(),
		Servers:    []string{x.upload},
		Permission: x.permission(),
		Meter:      x.Meter,
	}
}

// permission says what a token needs. Only PyPI's have a scope, and another index may want a user's password.
func (x *Index) permission() string {
	isPyPI := web.IsSameServer(x.upload, publicUpload) || web.IsSameServer(x.upload, testUpload)
	if isPyPI || x.trusted != nil {
		return "the scope of this project, or of the whole account for a first upload"
	}

	return "the right to upload; if it is a password, set PYPI_USER to its user name"
}

// Read implements [job.Reader].
func (x *Index) Read(ctx context.Context) error {
	if x.Task == job.Auditing {
		return x.audit(ctx)
	}

	return x.findMissing(ctx, x.Files)
}

// findMissing looks for wheels in the index, and keeps those that it lacks.
func (x *Index) findMissing(ctx context.Context, wheels []job.File) error {
	listed, err := x.list(ctx)
	errs := []error{err}
	x.hasAnswered = err == nil
	x.isNewProject = len(listed) == 0
	x.missing = nil
	for _, f := range wheels {
		isThere, err := x.isAmong(ctx, f, listed)
		errs = append(errs, err)
		if isThere {
			x.Log.Step(f.Name, job.Present, x.page)
		} else {
			x.Log.Step(f.Name, job.Planned, x.page)
			x.missing = append(x.missing, f)
		}
	}

	return errors.Join(errs...)
}

// Send implements [job.Destination]. The first wheel goes alone, since it may create the project.
func (x *Index) Send(ctx context.Context) error {
	// Another build may have come since the plan, and some indexes let an upload replace a file.
	if err := x.findMissing(ctx, x.missing); err != nil || len(x.missing) == 0 {
		return err
	}

	for _, f := range x.missing {
		x.Meter.Expect(f.Size)
	}

	if err := x.send(ctx, x.missing[0]); err != nil {
		return err
	}

	return job.EachUntilError(ctx, x.missing[1:], func(f job.File) error { return x.send(ctx, f) })
}
