package commits

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// group is the entries under one heading.
type group struct {
	heading string
	entries []entry
}

// The headings.
const (
	breakingChanges = "Breaking changes"
	features        = "Features"
	fixes           = "Fixes"
	performance     = "Performance"
	documentation   = "Documentation"
	otherChanges    = "Other changes"
	allChanges      = "Changes" // of a list without groups
)

var headingOrder = []string{breakingChanges, features, fixes, performance, documentation, otherChanges}

// headingOfType has the common types of Conventional Commits. Any other word before a colon is more likely the name
// of a part, as in "parser: allow tabs".
var headingOfType = map[string]string{
	"feat": features, "fix": fixes, "perf": performance, "docs": documentation,
	"build": otherChanges, "chore": otherChanges, "ci": otherChanges, "deps": otherChanges,
	"refactor": otherChanges, "revert": otherChanges, "style": otherChanges, "test": otherChanges,
}

var conventionalSubject = regexp.MustCompile(`^([A-Za-z]+)(?:\(([^()]*)\))?(!?): +(\S.*)$`)

// groupsOf sorts entries under their headings if most of them follow Conventional Commits. Otherwise they form one
// group. The title of a pull request counts only in favour, since many projects keep the rule for commits alone.
func groupsOf(entries []entry) []group {
	byHeading := map[string][]entry{}
	majority := 0
	for _, e := range entries {
		heading, subject := classify(e)
		if heading != "" {
			majority++
		} else if e.pull == "" {
			majority--
		}

		if e.hasBreakingFooter {
			heading = breakingChanges
		}
		heading = cmp.Or(heading, otherChanges)

		// Only that heading does not tell the type.
		if heading != otherChanges {
			e.subject = subject
		}
		byHeading[heading] = append(byHeading[heading], e)
	}

	groups := []group{{heading: allChanges, entries: entries}}
	if majority > 0 {
		groups = nil
		for _, heading := range headingOrder {
			groups = append(groups, group{heading: heading, entries: byHeading[heading]})
		}
	}

	return slices.DeleteFunc(groups, func(g group) bool { return len(g.entries) == 0 })
}

// classify returns the heading that a conventional subject asks for, and the subject without its type. Any other
// subject has no heading, and stays as it is.
func classify(e entry) (heading, subject string) {
	m := conventionalSubject.FindStringSubmatch(e.subject)
	if m == nil {
		return "", e.subject
	}

	kind, scope, breakingMark, description := m[1], m[2], m[3], m[4]
	heading = headingOfType[strings.ToLower(kind)]
	if breakingMark != "" {
		heading = breakingChanges
	}

	if heading == "" {
		return "", e.subject
	}
	if scope != "" {
		return heading, scope + ": " + description
	}

	return heading, description
}
