package text

import (
	"regexp"
	"slices"
	"strings"
)

// markup is all that Markdown, or GitHub on top of it, could act on in a line.
// Underscores inside a word are safe.
var markup = regexp.MustCompile("[\\\\`*\\[\\]<>|~&#!$@:]|\\b_+|_+\\b")

// Markdown writes words as one line of Markdown.
func Markdown(words string) string {
	line := markup.ReplaceAllStringFunc(OneLine(words), func(marks string) string {
		if entity, ok := map[string]string{"<": "&lt;", ">": "&gt;", "&": "&amp;"}[marks]; ok {
			return entity
		}
		return strings.Repeat(`\`+marks[:1], len(marks))
	})
	return listMarker.ReplaceAllString(line, `$1\$2`)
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
