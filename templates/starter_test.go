package templates_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/templates"
	"github.com/relgen/relgen/testdata/fixture"
)

// formatsSection returns the lines under "formats" that are no comments, without their remarks.
func formatsSection(t *testing.T, p templates.Project) string {
	t.Helper()
	text, err := templates.Starter(p)
	fixture.Must(t, err)

	_, section, _ := strings.Cut(string(text), "\nformats:\n")
	section, _, _ = strings.Cut(section, "\n\n")

	return regexp.MustCompile(`(?m)^ *#.*\n| +#.*`).ReplaceAllString(section+"\n", "")
}

func TestFormatsAreTurnedOnWithoutACatalog(t *testing.T) {
	for name := range strings.FieldsSeq(`checksums cmake downloads install-script powershell-script homebrew scoop
		apt xpm cargo-prebuilt inqlude texlive`) {
		got := formatsSection(t, templates.Project{Name: "hello", Formats: []string{name}})
		if want := "  " + name + ":\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFormatsThatNeedAValueStayOffWithoutACatalog(t *testing.T) {
	p := templates.Project{Name: "hello", Formats: []string{"cmake", "winget", "npm", "pypi", "templates"}}
	if got := formatsSection(t, p); got != "  cmake:\n" {
		t.Errorf("got %q", got)
	}
}

func TestVersionlessNamesTheHashFile(t *testing.T) {
	p := templates.Project{Name: "hello", Formats: []string{"cmake", "checksums"}, Versionless: true}
	if got := formatsSection(t, p); got != "  checksums:\n    name: SHA256SUMS\n  cmake:\n" {
		t.Errorf("got %q", got)
	}
}

func TestKeygenCommandsWithoutACatalog(t *testing.T) {
	for _, c := range []struct {
		formats string
		keys    []templates.Key
		want    []string
	}{
		{formats: "checksums", want: []string{"minisign --out release"}},
		{formats: "checksums", keys: []templates.Key{{Signer: "ssh", File: "a.key"}}},
		{formats: "apt", want: []string{"openpgp --out release"}},
		{formats: "apt texlive", want: []string{"openpgp --out release"}},
		{formats: "texlive", keys: []templates.Key{{Signer: "openpgp", File: "a.key"}}},
		{formats: "cargo-prebuilt texlive", want: []string{"openpgp --out release", "minisign --out release-minisign"}},
		{
			formats: "cargo-prebuilt",
			keys:    []templates.Key{{Signer: "openpgp", File: "release.key"}},
			want:    []string{"minisign --out release-minisign"},
		},
		{
			formats: "apt cargo-prebuilt",
			keys:    []templates.Key{{Signer: "ssh", File: "release.key"}},
			want:    []string{"openpgp --out release-openpgp", "minisign --out release-minisign"},
		},
	} {
		var want []string
		for _, arguments := range c.want {
			want = append(want, "relgen keygen "+arguments+" >> relgen.yaml")
		}

		p := templates.Project{Formats: strings.Fields(c.formats), Keys: c.keys}
		if got := p.KeygenCommands(); !slices.Equal(got, want) {
			t.Errorf("%s with %v: got %q, want %q", c.formats, c.keys, got, want)
		}
	}
}

func TestTheOtherFormatsAreExplainedWithoutACatalog(t *testing.T) {
	text, err := templates.Starter(templates.Project{Name: "hello", Formats: []string{"cmake"}})
	fixture.Must(t, err)

	for _, line := range []string{"  cmake:           # a JSON table", "  # winget: {id: ", "  # homebrew: {repository: "} {
		if !strings.Contains(string(text), "\n"+line) {
			t.Errorf("no %q in\n%s", line, text)
		}
	}
}
