// Package changelog takes one version's part out of a project's changelog.
//
// Start at [Read].
package changelog

import (
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	markdown "github.com/yuin/goldmark/text"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/publish/internal/job"
)

// Read returns the section of the job's version in the file of that name.
func Read(j job.Job, name string) (string, error) {
	const longest = 16 << 20
	data, err := disk.ReadStart(j.Path(name), longest)
	if err != nil {
		return "", finding.Unreadable.New("the notes: %w", err).WithHint("the path is relative to the description's folder")
	}
	if kind := secret.Kind(data); kind != "" {
		return "", finding.SecretKey.New("%s holds a private key (%s)", name, kind).WithHint(`name another file as "notes"`)
	}

	changelog := strings.TrimPrefix(string(data), "\ufeff")
	changelog = strings.ReplaceAll(changelog, "\r\n", "\n")
	own, isFound := sectionOf(changelog, j.Version)
	if isFound {
		return own, nil
	}
	if !j.IsPrerelease {
		return "", finding.BadValue.New("%s has sections for versions, and none for %s", name, j.Version).
			WithHint(`add one with a heading such as "## %s"`, j.Version)
	}

	j.Log.Report(finding.NoNotes.New("%s has no section for %s, so this pre-release gets none of it", name, j.Version))

	return "", nil
}

// heading is one of a changelog's. It lies from start to end, and the text below it starts at end.
type heading struct {
	level, start, end int
	version           string // that it is about, or ""
	isBare            bool   // no word stands before the version
}

// versionHeading allows for two words before the version, as in "Hello version 1.2.3".
var versionHeading = regexp.MustCompile(
	`^\W*((?:[A-Za-z][\w./-]*\W+){0,2}?)[vV]?(\d+(?:\.\d+)+(?:[-+~]?[0-9A-Za-z]+(?:\.[0-9A-Za-z]+)*)*)`,
)

// aboutWords show that a heading only speaks of a version, as in "Upgrading from 1.0".
var aboutWords = regexp.MustCompile(`(?i)\b(from|to|since|for|with|on|of|requires?|supports?|drops?)\W+$`)

// sectionOf returns the text below the heading of a version, or all of a text without such headings.
func sectionOf(changelog, version string) (string, bool) {
	all := headingsOf(changelog)
	i := slices.IndexFunc(all, func(h heading) bool { return h.version == version })
	if i < 0 {
		hasVersions := slices.ContainsFunc(all, func(h heading) bool { return h.version != "" })
		if hasVersions {
			return "", false
		}

		return strings.TrimSpace(changelog), true
	}

	own := all[i]
	end := len(changelog)

	// Some tools give a patch release a deeper heading than a minor one.
	endsIt := func(h heading) bool { return h.level <= own.level || h.isBare }
	if next := slices.IndexFunc(all[i+1:], endsIt); next >= 0 {
		end = all[i+1+next].start
	}

	return strings.TrimSpace(changelog[own.end:end]), true
}

var underline = regexp.MustCompile(`^ *(=+|-+) *(\n|$)`)

func headingsOf(changelog string) (all []heading) {
	document := goldmark.DefaultParser().Parse(markdown.NewReader([]byte(changelog)))
	for node := document.FirstChild(); node != nil; node = node.NextSibling() {
		parsed, isHeading := node.(*ast.Heading)
		if !isHeading || parsed.Lines().Len() == 0 {
			continue
		}

		words := parsed.Lines().At(0)
		h := heading{level: parsed.Level, start: strings.LastIndexByte(changelog[:words.Start], '\n') + 1}
		line, _, _ := strings.Cut(changelog[h.start:], "\n")
		h.end = min(h.start+len(line)+1, len(changelog))
		h.end += len(underline.FindString(changelog[h.end:]))

		m := versionHeading.FindStringSubmatch(changelog[words.Start:words.Stop])
		if m != nil && !aboutWords.MatchString(m[1]) {
			h.version = m[2]
			h.isBare = m[1] == ""
		}
		all = append(all, h)
	}

	return all
}
