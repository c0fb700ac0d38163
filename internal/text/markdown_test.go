package text

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
)

func TestMarkdownOnHostStaysText(t *testing.T) {
	codeTags := strings.NewReplacer("<code>", "", "</code>", "")
	oneItem := regexp.MustCompile(`^<ul>\n<li>([^<]*)</li>\n</ul>\n$`)

	for _, words := range []string{
		"*a* **b** _c_ __d__ ~~e~~ `f` $g$ h|i",
		"[a](https://example.org) ![b](c) [^1] <https://example.org>",
		"<img src=x onerror=alert(1)> <!-- a &amp; &#12; &copy;",
		"# a", "#12 a", "> a", "- a", "+ a", "1. a", "1) a", "---", "===", "[x] a", "```go", `a\`, `\#12 \: \*a*`,
		"a:b:https://example.org a::b::c 1:2:3 ftp://example.org",
		"www.example.org, http://example.org/`a`_b_ and me@example.org",
		"`@a` ``@b`` @c@d @e`@f \\@g _@h_ @i+www.example.org @j/://`",
	} {
		var page strings.Builder
		source := "- " + MarkdownOnHost(words)
		if err := goldmark.New(goldmark.WithExtensions(extension.GFM)).Convert([]byte(source), &page); err != nil {
			t.Fatal(err)
		}

		item := oneItem.FindStringSubmatch(codeTags.Replace(page.String()))
		if item == nil || html.UnescapeString(item[1]) != words {
			t.Errorf("%q is written as %q, and shown as %q", words, source, &page)
		}
	}
}

func TestMarkdownOnHost(t *testing.T) {
	for words, want := range map[string]string{
		"Fix it (#12), see !3 and a/b#4": "Fix it (#12), see !3 and a/b#4",
		"cli: no #tag, #1st or :smile:":  "cli: no \\#tag, \\#1st or `:smile:`",
		"Thank @octocat and @org/team.":  "Thank `@octocat` and `@org/team`.",
		"Bump actions/checkout@v7":       "Bump `actions/checkout@v7`",
		"See (https://example.org/a).":   "See (`https://example.org/a`).",
		"a\x1b[2Jb\r\nc\u2028d":          `a \[2Jb c d`,
		"a\u202eb\u2066c @\u200fd":       "abc `@d`",
		"caf\xe9":                        "caf\ufffd",
	} {
		if got := MarkdownOnHost(words); got != want {
			t.Errorf("%q is written as %q, want %q", words, got, want)
		}
	}
}
