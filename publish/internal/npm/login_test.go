package npm

import (
	"net/http"
	"testing"

	"github.com/relgen/relgen/internal/dev/forgetest"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish/internal/jobtest"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestThePlanJudgesTheLogin(t *testing.T) {
	m := newModel(t)
	m.mustPublish(t, build{names: plainNames, version: "1.2.2"})

	const identity, invalid = forgetest.Identity, "does not accept the token in NPM_TOKEN"
	for title, c := range map[string]struct {
		token, identity, npm string
		build                build
		want                 string
	}{
		"no login":                      {want: "there is no token for"},
		"an invalid token":              {token: "expired", want: invalid},
		"that, with nothing to send":    {token: "expired", build: build{version: "1.2.2"}},
		"that, beside a trusted job":    {token: "expired", identity: identity, npm: "11.5.1"},
		"that, beside an untrusted job": {token: "expired", identity: "other", npm: "11.5.1", want: invalid},
		"a trusted job":                 {identity: identity, npm: "11.5.1"},
		"that, with an old npm":         {identity: identity, npm: "10.9.8", want: "needs npm 11.5.1, and this is npm 10.9.8"},
		"that, with a token too":        {token: forgetest.Token, identity: identity, npm: "10.9.8"},
		"that, with a new package": {
			identity: identity, npm: "12.0.0", build: build{names: []string{"hello-new", "hello"}},
			want: "does not show hello-new\nhint: make the first release",
		},
	} {
		t.Run(title, func(t *testing.T) {
			t.Setenv("NPM_TOKEN", c.token)
			t.Setenv("NPM_ID_TOKEN", c.identity)
			m.version = c.npm
			if c.build.names == nil {
				c.build.names = plainNames
			}

			if err := jobtest.Plan(t, m.open(t, c.build)); c.want == "" {
				fixture.Must(t, err)
			} else {
				fixture.MustFail(t, err, c.want)
			}
		})
	}
}

func TestARegistryNeedsNoWhoami(t *testing.T) {
	m := newModel(t)
	for _, status := range []int{http.StatusForbidden, http.StatusNotFound, http.StatusNotImplemented} {
		m.server.On("whoami", forgetest.Answer(status))
		fixture.Must(t, jobtest.Plan(t, m.open(t, build{names: plainNames})))
	}
}

func TestGitLabsWhoamiProvesNothing(t *testing.T) {
	m := newModel(t)
	m.server.On("whoami", forgetest.Answer(http.StatusUnauthorized))

	for registry, want := range map[string]login{
		"https://gitlab.example.org/api/v4/projects/7/packages/npm/": usable,
		"https://npm.example.org/":                                   invalid,
	} {
		c := m.open(t, build{names: plainNames}).client
		c.registry = registry
		if got := c.judgeLogin(t.Context()); got != want {
			t.Errorf("%s: got %v, want %v", registry, got, want)
		}
	}
}

func TestProvenanceNeedsTheRepositorysCapitals(t *testing.T) {
	m := newModel(t)
	b := build{names: plainNames, members: `, "repository": {"url": "git+https://github.com/example/hello.git"}`}

	for _, c := range []struct {
		actual, identity string
		warnings         int
	}{
		{actual: "example/hello", identity: forgetest.Identity},
		{actual: "example/other", identity: forgetest.Identity},
		{actual: "Example/hello", identity: forgetest.Identity, warnings: 1},
		{actual: "Example/hello"},
	} {
		t.Setenv("GITHUB_REPOSITORY", c.actual)
		t.Setenv("NPM_ID_TOKEN", c.identity)
		r := m.open(t, b)
		fixture.Must(t, jobtest.Plan(t, r))

		found := r.Log.Findings()
		if len(found) != c.warnings || (c.warnings > 0 && found[0].Code != finding.RepositoryCase.Name) {
			t.Errorf("%+v: %v", c, found)
		}
	}

	m.settings["provenance"] = true
	fixture.MustFail(t, jobtest.Plan(t, m.open(t, b)), "example/hello, but GitHub spells it Example/hello")
}
