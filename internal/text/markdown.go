package text

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// markup is all that Markdown, or GitHub on top of it, could act on in a line.
// Underscores inside a word are safe.
var markup = regexp.MustCompile("[\\\\`*\\[\\]<>|~&#!$@:]|\\b_+|_+\\b")

var markupEntities = map[string]string{"<": "&lt;", ">": "&gt;", "&": "&amp;"}

// Markdown writes words as one line of Markdown.
func Markdown(words string) string { return escapeListMarker(escapeMarkup(OneLine(words))) }

func escapeMarkup(words string) string {
	return markup.ReplaceAllStringFunc(words, func(marks string) string {
		if entity, ok := markupEntities[marks]; ok {
			return entity
		}

		return strings.Repeat(`\`+marks[:1], len(marks))
	})
}

func escapeListMarker(line string) string { return listMarker.ReplaceAllString(line, `$1\$2`) }

// changedByHost finds the words that a host would turn into something else. It looks for them after it has undone
// the escapes, and passes over nothing but code.
var changedByHost = regexp.MustCompile(`(?i)(?:[\w./+-]*(?:` + mention + `|` + webAddress + `|` + emoji + `))+`)

const (
	mention    = `@[\w@./+-]*\w` // or the end of a mail address
	webAddress = `(?:://|\bwww\.)\S*[^\s.,;:)]`
	emoji      = `:+[\w+-]+:(?:[\w:]*\w)?`
)

// needlessEscape is one of [escapeMarkup] before a colon, or before a number such as #12 or GitLab's !12.
var needlessEscape = regexp.MustCompile(`\\(:|[#!]\d+\b)`)

// MarkdownOnHost is [Markdown] for a stranger's words on a host's page. They notify nobody, and link to nothing but
// the issues and pull requests that they name by number. Characters that change the direction of writing are dropped.
func MarkdownOnHost(words string) string {
	line := OneLine(strings.Map(dropDirection, words))

	var out strings.Builder
	done := 0
	for _, word := range changedByHost.FindAllStringIndex(line, -1) {
		start, end := word[0], word[1]
		out.WriteString(escapeProse(line[done:start]))
		out.WriteString(MarkdownCode(line[start:end]))
		done = end
	}
	out.WriteString(escapeProse(line[done:]))

	return escapeListMarker(out.String())
}

// dropDirection is for [strings.Map], which also replaces what is no UTF-8.
func dropDirection(r rune) rune {
	if unicode.Is(unicode.Bidi_Control, r) {
		return -1
	}

	return r
}

func escapeProse(words string) string {
	return needlessEscape.ReplaceAllString(escapeMarkup(words), "$1")
}

var backticks = regexp.MustCompile("`+")

// MarkdownCode sets a command between more backticks than it has in a row.
func MarkdownCode(command string) string {
	longest := slices.Max(append(backticks.FindAllString(command, -1), ""))
	if longest != "" {
		command = " " + command + " "
	}

	return longest + "`" + command + "`" + longest
}

// listMarker is a start of a line that would make it a list, a rule or a heading's underline.
var listMarker = regexp.MustCompile(`^(\d*)([-+=]|[.)](?: |$))`)

var linkEscapes = strings.NewReplacer(
	"(", "%28", ")", "%29", "<", "%3C", ">", "%3E", "|", "%7C", `\`, "%5C", `"`, "%22", "`", "%60", "&", "&amp;",
)

// MarkdownLink writes a link that shows some words.
func MarkdownLink(words, address string) string {
	return "[" + Markdown(words) + "](" + linkEscapes.Replace(address) + ")"
}
