package finding

import (
	"fmt"
	"slices"
	"strings"
)

// List joins names for a message, as "a, b and c". A long list is cut short.
func List(names []string) string {
	const most = 8
	switch last := len(names) - 1; {
	case last < 1:
		return strings.Join(names, "")
	case last >= most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}

// Merge makes one finding of all that have the same cause, in the place of the first.
func Merge(all []Finding) []Finding {
	type identity struct {
		level             Level
		code, cause, hint string
	}

	var merged []Finding
	places := map[identity]int{}
	for _, f := range all {
		id := identity{level: f.Level, code: f.Code, cause: f.cause, hint: f.Hint}
		place, seen := places[id]
		if !seen {
			place = len(merged)
			places[id] = place
			merged = append(merged, Finding{
				Level:     f.Level,
				Code:      f.Code,
				Hint:      f.Hint,
				Files:     []string{},
				cause:     f.cause,
				isObvious: f.isObvious,
			})
		}

		first := &merged[place]
		first.formats = union(first.formats, f.formats...)
		first.subjects = append(first.subjects, f.subjects...)
		first.Files = append(first.Files, f.Files...)
	}

	for i := range merged {
		f := &merged[i]
		slices.Sort(f.subjects)
		slices.Sort(f.Files)
		f.subjects = slices.Compact(f.subjects)
		f.Files = slices.Compact(f.Files)
		f.compose()
	}

	return merged
}

// Allow returns the findings with each warning of the given codes as a note.
func Allow(all []Finding, codes []string) []Finding {
	all = slices.Clone(all)
	for i, f := range all {
		if f.Level == Warning && slices.Contains(codes, f.Code) {
			all[i].Level = Note
		}
	}

	return all
}

// At returns the findings of one level.
func At(all []Finding, level Level) []Finding {
	return slices.DeleteFunc(slices.Clone(all), func(f Finding) bool { return f.Level != level })
}

// Texts returns the findings of one level as text.
func Texts(all []Finding, level Level) []string {
	var texts []string
	for _, f := range At(all, level) {
		texts = append(texts, f.Error())
	}

	return texts
}
