package inqlude

import (
	"slices"
	"testing"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/formattest"
	"github.com/relgen/relgen/internal/versions"
)

func TestRender(t *testing.T) {
	const top = "description: A library."

	formattest.Run[Section](t, name, []formattest.Case{
		{
			Name:  "the widest build gets a system's link",
			Top:   top,
			Files: []string{"hello-1.2.3.tar a.c=text", "hello-macos-arm64.dmg text", "hello-macos-universal.dmg text"},
			Want:  []string{`"osx": "\S+/hello-macos-universal.dmg", "source": "\S+/hello-1.2.3.tar"`, `"OS X"`},
		},
		{
			Name:    "the user's packages are links, however they are nested",
			Top:     top,
			Section: `packages: {source: "https://a.example/s.tar?a&b#c", openSUSE: {"15": {url: "https://a.example/h.rpm"}}}`,
			Want: []string{
				`set=inqlude role= `,
				`https://a.example/s.tar\?a&b leads to s.tar`,
				`https://a.example/h.rpm leads to h.rpm`,
			},
		},
		{
			Name:    "so are the urls, but for the project's own pages",
			Top:     top,
			Section: `flavor: generic, platforms: Linux, urls: {download: "https://a.example/s.tar", vcs: "https://a.example/hello"}`,
			Want:    []string{`https://a.example/s.tar leads to s.tar`},
			Not:     []string{`leads to hello`},
		},
		{
			Name:    "a generic manifest has no date",
			Top:     top,
			Section: "flavor: generic, platforms: macos, topics: text",
			Want:    []string{`wrote inqlude/hello/hello.manifest: .*"platforms": \[ "OS X" \]`, `role=pointer`},
			Not:     []string{`release_date`, `warning`},
		},
		{
			Name:    "keys that Inqlude does not know, and a null",
			Top:     top,
			Section: "urls: {bugs: x, download: null}, packages: {source: x, macos: x}, platforms: Linux",
			Want: []string{
				`warning unknown-link: .*"bugs" under urls`,
				`warning unknown-link: .*"macos" under packages`,
			},
			Not: []string{`null`, `"download"`},
		},
		{
			Name:  "a release needs sources",
			Top:   top,
			Files: []string{"hello-macos-arm64.dmg text"},
			Want:  []string{`error missing-key: .* needs a source archive`},
		},
	})
}

func TestMaturity(t *testing.T) {
	for version, want := range map[string]string{
		"1.0": "stable", "1.0+dev": "stable", "1.2RC": "beta", "1.0b2": "beta", "2.0.0-dev": "alpha", "1.0a1": "alpha",
		"2.0.0-edge": "alpha", "1.0-preview.1": "alpha", "3.3-1": "stable",
	} {
		if got := maturity(&build.Release{Version: version, Prerelease: versions.IsPrerelease(version)}); got != want {
			t.Errorf("%s: got %s, want %s", version, got, want)
		}
	}

	if got := maturity(&build.Release{Version: "2.0.0", Prerelease: true}); got != "beta" {
		t.Errorf("a stated pre-release is %s", got)
	}
	if got := maturity(&build.Release{Version: "2.0.0-edge"}); got != "stable" {
		t.Errorf("a stated full release is %s", got)
	}
}

func TestLicenses(t *testing.T) {
	for expression, want := range map[string][]string{
		"(MIT OR Apache-2.0)":     {"MIT", "Apache-2.0"},
		"LGPL-2.1-or-later":       {"LGPLv2.1+"},
		"GPL-3.0+ OR MIT":         {"GPLv3+", "MIT"},
		"(MIT OR ISC) AND (Zlib)": {"(MIT OR ISC) AND (Zlib)"},
	} {
		if got := licenses(expression); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", expression, got, want)
		}
	}
}
