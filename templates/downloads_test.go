package templates_test

import (
	"bytes"
	"html"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/relgen/relgen/templates"
	"github.com/relgen/relgen/testdata/fixture"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
)

var tags = regexp.MustCompile(`<[^>]*>`)

// The rendered page has the same tags whatever the text, and shows that text.
func TestUsersTextStaysText(t *testing.T) {
	render := func(text string) string {
		page, err := templates.Downloads(templates.Release{
			DisplayName: text,
			Summary:     text,
			Files:       []templates.File{{Name: text, URL: "https://example.org/a(b)|c", Deprecated: text}},
		}, templates.Verification{HashFile: "sums", Algorithm: "sha256"})
		fixture.Must(t, err)
		var out bytes.Buffer
		fixture.Must(
			t,
			goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough)).Convert(page, &out),
		)
		return out.String()
	}
	plain := strings.Join(tags.FindAllString(render("plain"), -1), "")
	pieces := strings.Fields("a 1 . ) - + = _ __ * ` ``` ~~ | \\ # ! [ ] ( <b> &amp; $ @ : é ---")
	pieces, random := append(pieces, " ", "\n\n", "    "), rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text := ""
		for range random.IntN(8) {
			text += pieces[random.IntN(len(pieces))]
		}
		want := strings.Join(strings.Fields(text), " ")
		if want == "" {
			continue
		}
		page := render(text)
		if strings.Join(tags.FindAllString(page, -1), "") != plain ||
			!strings.Contains(html.UnescapeString(page), "<p>"+want+"</p>") {
			t.Fatalf("%q gives\n%s", text, page)
		}
	}
}

func TestEachKeyHasAWholeCheck(t *testing.T) {
	keys := templates.Verification{HashFile: "sums", Algorithm: "sha256", OpenPGPFingerprint: "5A", MinisignKey: "RW"}
	page, err := templates.Downloads(templates.Release{}, keys)
	fixture.Must(t, err)

	const hashes = " &&\nsha256sum --check --ignore-missing sums\n```"
	for _, signature := range []string{"gpg [^`]* 5A[^`]*", "minisign -V -H -P RW -m sums"} {
		check := "```sh\n" + signature + hashes
		if !regexp.MustCompile(check).Match(page) {
			t.Errorf("no match for %s in\n%s", check, page)
		}
	}
}
