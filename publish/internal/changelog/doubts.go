package changelog

import (
	"fmt"
	"slices"
	"strings"
)

// doubt is a guess about a release's notes that the user should check.
type doubt struct {
	guess string // goes on from "the notes of 1.2.3"
	hint  string
}

// includes is the doubt about a line that is kept, but may start something else.
func includes(line string) doubt {
	return doubt{
		guess: fmt.Sprintf("include %q and what follows it", line),
		hint:  "if that is another release, give it a heading like this one's; if not, make it a deeper heading",
	}
}

// endsAt is the doubt about a line that ends the notes, but may belong to them.
func endsAt(line string) doubt {
	return doubt{
		guess: fmt.Sprintf("end before %q", line),
		hint:  "if that belongs to them, make it a deeper heading that does not start with a version",
	}
}

// takenFrom is the doubt about a heading that may be a pre-release's.
func takenFrom(line string) doubt {
	return doubt{
		guess: fmt.Sprintf("are those below %q", line),
		hint:  "if that is a pre-release's heading, give this release one of its own",
	}
}

const fenceHint = "close each block of code before the next version's heading"

// endsInCode is the doubt about a line that ends the notes, although a fence makes it code.
func endsInCode(line string) doubt {
	return doubt{guess: fmt.Sprintf("end before %q, where a block of code is still open", line), hint: fenceHint}
}

// includesInCode is the doubt about a line of code that looks like the next release's heading.
func includesInCode(line string) doubt {
	return doubt{guess: fmt.Sprintf("include %q, which stands in a block of code", line), hint: fenceHint}
}

// lineOf returns a heading as it is written, to be quoted.
func (o outline) lineOf(h heading) string {
	line := lineAt(o.text, h.start)

	return strings.TrimSpace(line[:min(len(line), longestTitle)])
}

// passedOver returns the first heading that has the release's numbers, or "". Failing that, it may be one that a
// fence or a comment hides.
func (o outline) passedOver() string {
	hasNumbers := func(h heading) bool {
		return slices.ContainsFunc(h.versions, o.hasOwnNumbers) ||
			slices.ContainsFunc(numbers.FindAllString(withoutDates(h.words), -1), o.hasOwnNumbers)
	}
	if i := slices.IndexFunc(o.headings, hasNumbers); i >= 0 {
		return o.lineOf(o.headings[i])
	}

	for line := range strings.Lines(o.text) {
		line = strings.TrimSpace(line[:min(len(line), longestTitle)])
		if hashHeading.MatchString(line) && hasNumbers(heading{title: o.readTitle(line)}) {
			return line
		}
	}

	return ""
}
