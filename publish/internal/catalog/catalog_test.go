package catalog

import (
	"strings"
	"testing"

	"github.com/relgen/relgen/publish/internal/forge"
)

func TestStanding(t *testing.T) {
	// The releases are in the order of their publication. ! marks a withdrawn one, and * a chosen one.
	for releases, want := range map[string]string{
		"1.2.3 1.3.0 1.2.4":             "1.3.0 1.2.4 1.2.3",
		"1.2.3 !1.3.0 1.2.4":            "1.2.4 1.2.3",
		"1.2.3-1 1.2.3 2.0.0-rc.1":      "1.2.3 1.2.3-1",
		"1.0.0 2021.11.06 *1.7.0 1.8.0": "1.8.0 1.7.0 1.0.0 2021.11.06",
		"2021.11.06 !*1.7.0":            "2021.11.06",
		"1.0.0 2.0.0 !*1.5.0":           "2.0.0 1.0.0",
		"2021.11.06 !*1.7.0 1.8.0":      "1.8.0 2021.11.06",
		"!1.0.0":                        "",
	} {
		var c Catalog
		for release := range strings.FieldsSeq(releases) {
			e := Entry{Version: strings.TrimLeft(release, "!*"), IsFull: !strings.Contains(release, "rc")}
			e.Tag = "v" + e.Version
			if strings.Contains(release, "*") {
				e.Choice = &Mark{}
			}
			if strings.HasPrefix(release, "!") {
				e.Withdrawal = &Mark{}
			}
			c = append(c, e)
		}

		if got := strings.Join(c.Standing().Good, " "); got != want {
			t.Errorf("of %s, the good ones are %q, want %q", releases, got, want)
		}
	}
}

func TestWhichReleasesAreTheProducts(t *testing.T) {
	hello := Product{Name: "hello", VersionOfTag: func(tag string) string {
		if version, isOwn := strings.CutPrefix(tag, "v"); isOwn {
			return version
		}

		return ""
	}}

	for release, want := range map[string]string{
		"v1.2.3":                                   "1.2.3",
		"cli/v1.2.3 hello-1.2.3.json":              "1.2.3",
		"jdk-25.0.2+10 hello-25.0.2.json":          "25.0.2",
		"REL_16_4 hello-16.4.json":                 "16.4",
		"r42 hello-r42.json":                       "r42",
		"hello-agent-1.2.3 hello-agent-1.2.3.json": "",
		"agent/v1.2.3 hello-1.2.3-files-v1.json":   "",
		"v1.2.3 agent-1.2.3.json agent.zip":        "",
		"v1.2.3 sbom-1.2.3.json hello.zip":         "1.2.3",
		"nightly hello-1.5.0-dev.json hello-.json": "",
	} {
		words := strings.Fields(release)
		if got := hello.entryOf(forge.Listed{Tag: words[0], FileNames: words[1:]}).Version; got != want {
			t.Errorf("%s has the version %q, want %q", release, got, want)
		}
	}
}

func TestAnotherProductsWithdrawalLeavesThisOneFull(t *testing.T) {
	notes := Mark{Kind: Withdrawn, Product: "agent", WasFull: true}.AddTo("")
	hello := Product{Name: "hello", VersionOfTag: func(string) string { return "1.2.3" }}

	e := hello.entryOf(forge.Listed{Notes: notes, IsPrerelease: new(true)})
	if !e.IsFull || e.Withdrawal != nil {
		t.Errorf("got %+v", e)
	}
}

func TestAWithdrawalComesOffAgain(t *testing.T) {
	mark := Mark{Kind: Withdrawn, Product: "hello", Version: "1.3.0", Reason: "--> <b>@all</b> [x](y) \"q\""}
	other := Mark{Kind: Withdrawn, Product: "agent", Version: "1.3.0", Reason: "Slow"}

	for _, notes := range []string{"", "Text", "\nText\n\nMore\n", other.AddTo("Text")} {
		marked := mark.AddTo(notes)
		if found := Find(marked, Withdrawn, "hello"); found == nil || *found != mark {
			t.Errorf("%q has the mark %+v", marked, found)
		}
		if strings.Contains(marked, "<b>") || strings.Count(marked, "-->") != strings.Count(marked, "<!--") {
			t.Errorf("the reason is not text in %q", marked)
		}

		if got := mark.RemoveFrom(marked); got != notes {
			t.Errorf("%q has become %q", notes, got)
		}

		edited := strings.ReplaceAll(marked, "\n", "\r\n")
		if got := mark.RemoveFrom(edited); got != strings.ReplaceAll(notes, "\n", "\r\n") {
			t.Errorf("after an edit in a browser, %q has become %q", notes, got)
		}
	}
}

func TestTheLastChoiceWins(t *testing.T) {
	var c Catalog
	for _, version := range []string{"1.0.0", "1.1.0", "1.2.0"} {
		c = append(c, Entry{Tag: "v" + version, Version: version, IsFull: true})
	}

	for _, version := range []string{"1.0.0", "1.2.0", "1.1.0", "1.0.0"} {
		c.Find(version).Choice = c.Choose("hello", version)
		if got := c.Standing().Newest(); got != version {
			t.Fatalf("after the choice of %s, the newest is %s", version, got)
		}
	}
}
