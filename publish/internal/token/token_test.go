package token

import (
	"fmt"
	"strings"
	"testing"

	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestWhichTokenARepositoryGets(t *testing.T) {
	const own, tap = "https://github.com/example/hello", "https://github.com/example/tap"
	for _, c := range []struct {
		target    string
		stated    destination.Variable
		variables string
		want      string // the token's variable, or a part of the error
	}{
		{target: tap, variables: "GH_TOKEN=a", want: "GH_TOKEN"},
		{target: tap, variables: "GH_TOKEN=a GITHUB_TOKEN=b", want: "GITHUB_TOKEN"},
		{target: tap, stated: "TAP_TOKEN", variables: "TAP_TOKEN=a GITHUB_TOKEN=b", want: "TAP_TOKEN"},
		{target: tap, stated: "TAP_TOKEN", variables: "GITHUB_TOKEN=b", want: `"token_env" names, is not set`},
		{target: own, want: "there is no token"},
		{target: own, variables: "GITHUB_TOKEN=a\x01b", want: "a control character"},
		{target: own, variables: "GITHUB_ACTIONS=true GITHUB_TOKEN=ghs_a", want: "GITHUB_TOKEN"},
		{target: tap, variables: "GITHUB_ACTIONS=true GITHUB_TOKEN=ghs_a", want: "a workflow's own token cannot write"},
		{target: tap, variables: "GITHUB_ACTIONS=true GITHUB_TOKEN=ghp_a", want: "GITHUB_TOKEN"},
		{target: "https://gitlab.com/example/tap", variables: "GITLAB_TOKEN=a", want: "gets no default token"},
		{target: "http://example.org/tap", stated: "TAP_TOKEN", variables: "TAP_TOKEN=a", want: "does not start with https://"},
		{target: "http://127.0.0.1/tap", stated: "TAP_TOKEN", variables: "TAP_TOKEN=a", want: "TAP_TOKEN"},
	} {
		for name := range strings.FieldsSeq("GH_TOKEN GITHUB_TOKEN GITLAB_TOKEN TAP_TOKEN GITHUB_ACTIONS") {
			t.Setenv(name, "")
		}
		for setting := range strings.FieldsSeq(c.variables) {
			name, value, _ := strings.Cut(setting, "=")
			t.Setenv(name, value)
		}

		found, err := ForRepository(host.Parse(c.target, ""), host.Parse(own, ""), c.stated)
		if !strings.HasSuffix(c.want, "_TOKEN") {
			fixture.MustFail(t, err, c.want)
		} else if err != nil || found.Variable != c.want {
			t.Errorf("%+v: got %s, %v", c, found, err)
		}
	}
}

func TestNoFormOfATokenIsShown(t *testing.T) {
	own := Token{Variable: "TOKEN", User: "me", Secret: "a+b/c"}

	got := own.Hide(fmt.Sprintf("%v is a+b/c, a%%2Bb%%2Fc or %s", own, own.Basic()))
	if want := "the token in TOKEN is [token], [token] or Basic [token]"; got != want {
		t.Errorf("got %s", got)
	}
}
