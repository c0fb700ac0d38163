package emit

import (
	"slices"
	"strings"
	"testing"

	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/run"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/sign"
	"github.com/relgen/relgen/templates"
	"github.com/relgen/relgen/testdata/fixture"
)

func TestEveryFormatStatesItsStarter(t *testing.T) {
	for _, entry := range (formats{}).list() {
		introducer, ok := entry.Format.(format.Introducer)
		if !ok {
			t.Errorf("%s does not implement format.Introducer", entry.Name)
			continue
		}

		f := introducer.Starter()
		canBeOn := f.IsAlwaysOn || f.Suits != nil
		if canBeOn && len(f.Lines) == 0 {
			t.Errorf("init may choose %s, which has no line to turn it on", entry.Name)
		}
		if len(f.Lines) > 0 && !strings.HasPrefix(f.Lines[0], entry.Name+":") {
			t.Errorf("the first line of %s does not start with its key: %s", entry.Name, f.Lines[0])
		}

		isKnownSigner := slices.ContainsFunc(sign.Kinds(), func(k sign.Kind) bool { return k.Name == f.Signer.Name })
		isComplete := isKnownSigner && f.Signer.Warning.Level == finding.Warning && f.Signer.Warning.Name != ""
		if f.Signer != (starter.Signer{}) && !isComplete {
			t.Errorf("%s must name a signer and a warning, not %+v", entry.Name, f.Signer)
		}
	}
}

func TestStarterOrderNamesOnlyFormats(t *testing.T) {
	for _, name := range slices.Concat(starterOrder.Lines, starterOrder.Suggestions) {
		if !slices.Contains(Formats(), name) {
			t.Errorf("%s is not in the table", name)
		}
	}
}

func TestBuiltFilesSuggestFormats(t *testing.T) {
	noManifest := func(string) ([]byte, bool) { return nil, false }
	for file, want := range map[starter.File]string{
		{Name: "a.tar.gz", OS: "source"}:  "cmake downloads",
		{Name: "a.tar.gz", OS: "openbsd"}: "cmake downloads install-script homebrew",
		{Name: "a.zip", OS: "windows"}:    "cmake downloads powershell-script scoop",
		{Name: "a.zip", OS: "any"}:        "cmake downloads install-script homebrew powershell-script scoop",
		{Name: "a.deb", OS: "linux"}:      "cmake downloads apt install-script homebrew",
		{Name: "a.tds.zip"}:               "cmake downloads texlive",
	} {
		project := starter.Project{Files: []starter.File{file}, ReadManifest: noManifest}
		if got := strings.Join(starter.Suggested(Catalog(), project), " "); got != want {
			t.Errorf("%v suggests %q, want %q", file, got, want)
		}
	}
}

func TestWarningsAreAllowedUntilTheirKeysExist(t *testing.T) {
	on := []string{"checksums", "cargo-prebuilt", "texlive", "apt"}
	for signers, want := range map[string]string{
		"":                 "no-openpgp",
		"ssh":              "no-openpgp no-minisign",
		"openpgp":          "no-minisign",
		"minisign":         "no-openpgp",
		"openpgp minisign": "",
	} {
		allowed := starter.AllowedWarnings(Catalog(), on, strings.Fields(signers))
		if got := strings.Join(allowed, " "); got != want {
			t.Errorf("with keys for %q, got %q, want %q", signers, got, want)
		}
	}
}

// madeUp is a format that nothing but its row in a table tells of.
type madeUp struct{ format.Format }

func (madeUp) Starter() starter.Format {
	return starter.Format{
		Lines:        []string{"made-up:  # for a test", "  flavor: plain"},
		PublishLines: []string{"made-up: {token_env: TOKEN}"},
		Suits:        func(p starter.Project) bool { return p.HasManifest("made-up.toml") },
		Signer:       starter.Signer{Name: "ssh", Warning: finding.Code{Name: "no-ssh", Level: finding.Warning}},
	}
}

func TestAMadeUpFormatReachesTheStarter(t *testing.T) {
	row := run.Entry{Format: madeUp{}, Name: "made-up"}
	catalog := catalogOf(append(formats{}.list(), row))

	for manifest, wants := range map[string][]string{
		"made-up.toml": {
			"\n  made-up:  # for a test\n    flavor: plain\n\n",
			"\n  # made-up: {token_env: TOKEN}\n\n",
			"\nallow: [\"no-ssh\"]",
			"relgen keygen ssh --out release >>",
		},
		"other.toml": {
			"\n  # made-up:  # for a test\n  #   flavor: plain\n\n",
			"relgen keygen minisign --out release >>",
		},
	} {
		project := starter.Project{ReadManifest: func(name string) ([]byte, bool) { return nil, name == manifest }}
		on := starter.Suggested(catalog, project)
		allowed := starter.AllowedWarnings(catalog, on, nil)

		text, err := templates.Starter(templates.Project{Name: "hello", Formats: on, Allow: allowed, Catalog: catalog})
		fixture.Must(t, err)
		for _, want := range wants {
			if !strings.Contains(string(text), want) {
				t.Errorf("with %s, %q is missing from\n%s", manifest, want, text)
			}
		}
	}
}
