package commits

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/relgen/relgen/internal/text"
)

// Markdown writes the list for a release's page, and says how many entries it has left out to stay within room, by
// the host's measure. Those are the last ones. The closing link is written even where there is no room for it.
func (l List) Markdown(room int) (markdown string, leftOut int) {
	limit := l.repository.Host.NotesLimit()
	for _, g := range l.groups {
		leftOut += len(g.entries)
	}
	if leftOut == 0 {
		return "There are no changes to list.\n\n" + l.closingLink(), 0
	}

	// No ending is longer than the one that leaves all out.
	room -= limit.Length(l.ending(leftOut))

	var out strings.Builder
	for line := range l.lines {
		room -= limit.Length(line)
		if room < 0 {
			break
		}

		out.WriteString(line)
		leftOut--
	}
	out.WriteString(l.ending(leftOut))

	return strings.TrimLeft(out.String(), "\n"), leftOut
}

// lines yields one for each entry. The first of a group comes with its heading.
func (l List) lines(yield func(string) bool) {
	for _, g := range l.groups {
		heading := "\n## " + g.heading + "\n\n"
		for _, e := range g.entries {
			if !yield(heading + l.line(e)) {
				return
			}
			heading = ""
		}
	}
}

func (l List) line(e entry) string {
	const shortHash = 7

	words := cmp.Or(text.MarkdownOnHost(shorten(e.subject)), "No subject")
	if number := "(" + e.pull + ")"; e.pull != "" && !strings.HasSuffix(words, number) {
		words += " " + number
	}

	return "- " + words + " (" + text.MarkdownLink(e.hash[:shortHash], l.repository.CommitPage(e.hash)) + ")\n"
}

// shorten keeps one endless subject from taking the room of all others.
func shorten(subject string) string {
	const longest = 1000

	letters := []rune(subject)
	if len(letters) <= longest {
		return subject
	}

	return string(letters[:longest]) + "…"
}

func (l List) ending(leftOut int) string {
	if leftOut == 0 {
		return "\n" + l.closingLink()
	}

	return fmt.Sprintf("\nThis list is cut to fit the page, and leaves out %d more.\n\n%s", leftOut, l.closingLink())
}

func (l List) closingLink() string {
	if l.previous == "" {
		return text.MarkdownLink("All commits up to "+l.tag, l.repository.History(l.tag))
	}

	return text.MarkdownLink("Compare "+l.previous+" with "+l.tag, l.repository.Comparison(l.previous, l.tag))
}
