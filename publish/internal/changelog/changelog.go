// Package changelog takes one version's part out of a project's changelog.
//
// Start at [Read]. Its steps are in these files:
//
//   - headings.go finds the lines that are headings, and title.go reads what each says.
//   - choose.go picks the release's own, ending.go finds where their notes end, and section.go cuts them out.
//   - subjects.go knows the headings without a version, and doubts.go words the guesses that the user is told of.
//   - fences.go finds the end that an open fence hides.
//   - history.go tells whether a file without such a heading may be taken whole.
//   - definitions.go, links.go and addresses.go make the links work on another page.
package changelog

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/secret"
	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/publish/internal/job"
)

// Read returns the section of the job's version in the file of that name, or all of a file that is no history.
// A missing section is an error, but only a note for a pre-release. An empty one is a warning.
func Read(j job.Job, name string) (string, error) {
	changelog, err := load(j, name)
	if err != nil {
		return "", err
	}

	return notesIn(j, name, changelog)
}

var (
	lineEnds    = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	frontMatter = regexp.MustCompile(`^---\n[A-Za-z_][\w-]*:.*\n(?:.+\n)*?---\n`)
)

// load returns the text of a file, with LF at the ends of its lines and without a site generator's front matter.
func load(j job.Job, name string) (string, error) {
	const longest = 16 << 20

	data, err := disk.ReadStart(j.Path(name), longest+1)
	if err != nil {
		return "", finding.Unreadable.New("the notes: %w", err).
			WithHint("the path is relative to the description's folder")
	}
	if len(data) > longest {
		return "", finding.OverLimit.New("%s is larger than %d MiB", name, longest>>20).
			WithHint("move the older versions to another file")
	}

	decoded, badLine := text.Decode(data)
	if kind := cmp.Or(secret.Kind(data), secret.Kind(decoded)); kind != "" {
		return "", finding.SecretKey.New("%s holds a private key (%s)", name, kind).
			WithHint(`name another file as "notes"`)
	}
	if badLine > 0 {
		return "", finding.Unreadable.New("%s:%d: the text is not UTF-8", name, badLine).
			WithHint("save the file as UTF-8")
	}

	changelog := lineEnds.Replace(string(decoded))

	return changelog[len(frontMatter.FindString(changelog)):], nil
}

// notesIn is [Read] for a file that is loaded.
func notesIn(j job.Job, name, changelog string) (string, error) {
	p := newProduct(j.Version, j.Name, strings.TrimSuffix(j.Title, j.Version))
	o := newOutline(p, changelog)

	section, isFound := o.section(p.isInPath(name))
	if !isFound {
		return "", reportMissing(j, name, o)
	}

	// The first few show what kind of heading is in doubt.
	const mostDoubts = 3
	for _, d := range section.doubts[:min(len(section.doubts), mostDoubts)] {
		j.Log.Report(finding.NoNotes.New("%s: the notes of %s %s", name, j.Version, d.guess).WithHint("%s", d.hint))
	}

	notes, definitions := cutDefinitions(section.text, changelog)
	if p.saysNothing(notes) {
		j.Log.Report(finding.EmptyNotes.New("%s says nothing about %s", name, j.Version).
			WithHint("write what has changed in this version"))

		return "", nil
	}

	return withLinks(notes, definitions, intoRepository(j, name, p.anchorsOf(notes))), nil
}

// isInPath reports whether a file is named for the release, as docs/1.2.3.md and v1.2.3/notes.md are.
func (p product) isInPath(name string) bool {
	name = strings.ToLower(filepath.ToSlash(name))
	nearest := filepath.Base(filepath.Dir(name)) + "/" + filepath.Base(name)
	pattern := `(?:^|[^\d.])` + regexp.QuoteMeta(p.version) + `(?:$|/|\.[a-z]+$)`

	return regexp.MustCompile(pattern).MatchString(nearest)
}

// reportMissing returns the error for a changelog without the release's section. For a pre-release it logs a note.
func reportMissing(j job.Job, name string, o outline) error {
	hint := `add one with a heading such as "## ` + j.Version + `"`
	line := o.passedOver()
	switch {
	case line != "":
		hint = fmt.Sprintf("%q is not taken, since it may be about something else: ", line) +
			`give this release's notes the heading "## ` + j.Name + " " + j.Version + `"`
	case slices.ContainsFunc(o.headings, func(h heading) bool { return h.isUnreleased }):
		hint = `"Unreleased" is not taken for this version: rename that heading to "## ` + j.Version + `"`
	}

	if j.IsPrerelease {
		j.Log.Report(finding.NoNotes.
			New("%s has no section for %s, so this pre-release gets none of it", name, j.Version).
			WithHint("%s", hint))

		return nil
	}

	return finding.BadValue.New("%s has sections for versions, and none for %s", name, j.Version).WithHint("%s", hint)
}
