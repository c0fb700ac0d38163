package changelog

import (
	"regexp"
	"strings"
)

var fenceLine = regexp.MustCompile("(?m)^[ \t]*(?:[-*+] +)?(?:`{3,}[^`\n]*|~{3,4}[ \\w]*)$")

// fencedRelease looks in the code of a section for what may be the next release's heading: it has the form of the
// section's own, and a version that could follow. A fence that was left open hides such a heading, since the next
// fence in the file closes it.
func (o outline) fencedRelease(own opening, end int) (found heading, isFound bool) {
	isFenced := false
	above := ""
	offset := own.end
	for line := range strings.Lines(o.text[own.end:end]) {
		start := offset
		offset += len(line)
		line = strings.TrimSuffix(line[:min(len(line), longestTitle)], "\n")

		if fenceLine.MatchString(line) {
			isFenced = !isFenced
		} else if isFenced {
			h, isHeading := o.readLine(above, line, lineAt(o.text, offset))
			h.start = start
			if isHeading && own.isFollowedBy(h) {
				return h, true
			}
		}
		above = line
	}

	return heading{}, false
}

// isFollowedBy reports whether a heading has the form of the release's own, and another version that is in order.
func (own opening) isFollowedBy(h heading) bool {
	if h.level != own.level || len(h.versions) == 0 || isSameVersion(h.versions[0], own.versions[0]) {
		return false
	}

	return own.judge(h) == outside && own.isInOrder(h.versions[0])
}

// hasOpenFence reports whether the fences of a text do not pair up.
func hasOpenFence(text string) bool { return len(fenceLine.FindAllStringIndex(text, -1))%2 == 1 }
