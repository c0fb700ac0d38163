package pypi

import (
	"context"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/token"
	"github.com/relgen/relgen/publish/internal/web"
)

// tokenUser is the user of a login with a token.
const tokenUser = "__token__"

// The variables through which a job proves who it is.
const (
	gitHubAddress = "ACTIONS_ID_TOKEN_REQUEST_URL"
	gitHubToken   = "ACTIONS_ID_TOKEN_REQUEST_TOKEN"
	gitLabToken   = "PYPI_ID_TOKEN"
)

// trustedPublisher trades a job's identity for a token. It is safe for concurrent use.
type trustedPublisher struct {
	server string

	mu     sync.Mutex
	minted token.Token
	expiry time.Time
}

func newTrustedPublisher(upload string) (*trustedPublisher, error) {
	if os.Getenv(gitHubAddress)+os.Getenv(gitLabToken) == "" {
		return nil, finding.NoToken.New("there is no token for %s", upload).
			WithHint(`set PYPI_TOKEN; for trusted publishing, give the job "id-token: write", or on GitLab %s`, gitLabToken)
	}

	address, err := url.Parse(upload)
	if err != nil {
		return nil, err
	}

	return &trustedPublisher{server: address.Scheme + "://" + address.Host}, nil
}

// hasSingleUseIdentity reports whether the job has GitLab's identity, which it cannot renew.
func hasSingleUseIdentity() bool { return os.Getenv(gitLabToken) != "" }

// token returns one that is good for a further upload. GitLab's identity works only once, so there the first
// token must last.
func (p *trustedPublisher) token(ctx context.Context) (token.Token, error) {
	const goodFor = 10 * time.Minute // of fifteen

	p.mu.Lock()
	defer p.mu.Unlock()

	if p.minted.Secret != "" && (time.Now().Before(p.expiry) || hasSingleUseIdentity()) {
		return p.minted, nil
	}

	identity, err := p.identity(ctx)
	if err != nil {
		return token.Token{}, err
	}

	type exchange struct {
		Token string `json:"token"`
	}
	var answer exchange
	client := web.Client{Token: identity}
	err = client.Call(ctx, http.MethodPost, p.server+"/_/oidc/mint-token", exchange{Token: identity.Secret}, &answer)
	if finding.Is(err, finding.Refused) {
		return token.Token{}, finding.Refused.New("%w", err).
			WithHint("add this repository and workflow as a trusted publisher of the project, or set PYPI_TOKEN")
	}
	if err != nil {
		return token.Token{}, err
	}
	if answer.Token == "" {
		return token.Token{}, finding.Refused.New("%s has given no token for the job's identity", p.server).
			WithHint("check whether a proxy answers in the server's place")
	}

	p.minted = token.Token{Variable: "trusted publishing", User: tokenUser, Secret: answer.Token}
	p.expiry = time.Now().Add(goodFor)

	return p.minted, nil
}

// explain adds to the refusal of an upload that its token may have run out.
func (p *trustedPublisher) explain(err error) error {
	p.mu.Lock()
	defer p.mu.Unlock()

	if web.Status(err) != http.StatusForbidden || time.Now().Before(p.expiry) {
		return err
	}

	return finding.Refused.New("the index refuses the job's token: %s", web.Words(err)).
		WithHint("the job's token lasts 15 minutes, and GitLab gives no second one; run the job again, which sends what remains")
}

// identity returns the job's proof of who it is, for this index.
func (p *trustedPublisher) identity(ctx context.Context) (token.Token, error) {
	if given, err := token.Read("", gitLabToken); given.Secret != "" || err != nil {
		return given, err
	}

	var index struct {
		Audience string `json:"audience"`
	}
	if err := (web.Client{}).Get(ctx, web.Request{URL: p.server + "/_/oidc/audience", Read: web.Into(&index)}); err != nil {
		return token.Token{}, err
	}

	own, err := token.Read("", gitHubToken)
	if err != nil {
		return token.Token{}, err
	}

	address := os.Getenv(gitHubAddress)
	separator := "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}

	var answer struct {
		Value string `json:"value"`
	}
	runner := web.Client{
		Token:      own,
		Header:     "Authorization",
		Value:      "Bearer " + own.Secret,
		Servers:    []string{address},
		Permission: `the permission "id-token: write"`,
	}
	err = runner.Get(
		ctx,
		web.Request{URL: address + separator + "audience=" + url.QueryEscape(index.Audience), Read: web.Into(&answer)},
	)

	return token.Token{Variable: gitHubToken, Secret: answer.Value}, err
}
