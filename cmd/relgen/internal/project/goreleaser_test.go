package project

import (
	"testing"

	"github.com/relgen/relgen/testdata/fixture"
)

func TestHowGoReleaserUploadsIsCarriedOver(t *testing.T) {
	const (
		on  = "}  # let no other tool push there too"
		tap = `homebrew: {repository: "a/tap"`
		off = "# " + tap + "}  # off, since relgen cannot run GoReleaser's template for "
	)

	for _, c := range []struct{ section, repository, want string }{
		{"name: '{{ .ProjectName }}', skip_upload: auto", "branch: next", tap + `, branch: "next"` + on},
		{"", `token: '{{ index .Env "TAP" }}'`, tap + ", token_env: TAP" + on},
		{"", "branch: next, pull_request: {enabled: false, base: {branch: main}}", tap + `, branch: "next"` + on},
		{"", "branch: 'v{{ .Version }}', pull_request: {enabled: true}", tap + ", pull_request: true" + on},
		{
			"", "branch: next, pull_request: {enabled: true, base: {owner: a, name: tap, branch: main}}",
			tap + `, branch: "main", pull_request: true` + on,
		},
		{
			"", "pull_request: {enabled: true, base: {owner: b}}",
			`# homebrew: {repository: "b/tap", pull_request: true}  # off, since relgen cannot open a pull request ` +
				"from a fork, and must push its branch there",
		},
		{
			"", "pull_request: {enabled: true, draft: true}",
			"# " + tap + ", pull_request: true}  # off, since relgen cannot open a pull request as a draft",
		},
		{"", "token_type: github", "# " + tap + "}  # off, since the repository may be on another host, so its address needs a look"},
		{"", "branch: 'v{{ .Version }}'", off + "branch"},
		{"", `token: '{{ envOrDefault "A" "secret" }}'`, off + "token"},
		{"name: 'hello@{{ .Major }}'", "", off + "name"},
		{"skip_upload: '{{ .IsNightly }}'", "", off + "skip_upload"},
	} {
		text := "brews: [{repository: {owner: a, name: tap, " + c.repository + "}, " + c.section + "}]"
		p, _ := readGoReleaser([]byte(text))
		if got := p.Tap.PublishLine("homebrew"); got != c.want {
			t.Errorf("%s\ngives %s\nwant  %s", text, got, c.want)
		}
	}
}

func TestAnotherProductsSectionIsPassedOver(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Write(t, "go.mod", []byte("module example.org/hello"))

	p, _ := readGoReleaser([]byte(`brews:
  - {name: hello-agent, description: The agent, repository: {owner: a, name: internal}}
  - {name: hello, description: "It is {{ .ProjectName }}", repository: {owner: a, name: tap}}`))
	if p.Summary != "It is hello" || p.Tap.URL != "a/tap" {
		t.Errorf("got %+v", p)
	}
}
