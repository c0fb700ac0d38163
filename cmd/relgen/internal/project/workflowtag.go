package project

import (
	"context"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/text"
)

// filterEscapes keeps text from being read as GitHub's filter syntax. git allows none of its other
// special characters in a tag.
var filterEscapes = strings.NewReplacer("+", `\+`, "!", `\!`)

// tagPattern returns GitHub's filter for the project's release tags. "tag" may be any template, or be left
// to the tags so far. So it asks for the tags of two releases that are unlike, and keeps what those share.
func tagPattern(ctx context.Context, description string) (string, error) {
	first, err := tagOf(ctx, build.Options{Description: description, Version: "1001.1.1", Date: "1999-01-01"})
	if err != nil {
		return "", err
	}

	second, err := tagOf(ctx, build.Options{Description: description, Version: "2002.2.2", Date: "2000-02-02"})
	if err != nil {
		return "", err
	}

	if first == second {
		return filterEscapes.Replace(first), nil
	}

	before, varying, after := splitAtDifference(first, second)

	return filterEscapes.Replace(before) + wildcard(before, varying) + filterEscapes.Replace(after), nil
}

// tagOf returns the tag that a release would have. It passes over the faults that leave the tag known.
func tagOf(ctx context.Context, release build.Options) (string, error) {
	release.Sections = &workflowSections{}
	r, err := build.Survey(ctx, release)
	if r == nil || r.Tag == "" {
		return "", err
	}

	return r.Tag, nil
}

// splitAtDifference cuts a tag into the start that it shares with another, its own part, and their shared end.
func splitAtDifference(tag, other string) (before, varying, after string) {
	shortest := min(len(tag), len(other))

	start := 0
	for start < shortest && tag[start] == other[start] {
		start++
	}

	shared := 0
	for start+shared < shortest && tag[len(tag)-1-shared] == other[len(other)-1-shared] {
		shared++
	}
	end := len(tag) - shared

	return tag[:start], tag[start:end], tag[end:]
}

// wildcard returns the filter for the part of a tag that varies. Unless a v marks the version, it asks for
// a digit, so that hello-agent-1.0 does not start a release of hello.
func wildcard(before, varying string) string {
	rest := "*"
	if strings.Contains(varying, "/") {
		rest = "**"
	}

	if text.StartsWithDigit(varying) && !strings.HasSuffix(before, "v") {
		return "[0-9]" + rest
	}

	return rest
}
