package destination

import (
	"regexp"

	"github.com/relgen/relgen/internal/finding"
)

// Commits narrows the list of commits on the release page.
type Commits struct {
	Exclude []Pattern `key:"exclude" doc:"Regular expressions. A subject that matches one is left out."`
	Paths   []string  `key:"paths" doc:"List only the commits that change something under these."`
}

// Pattern is a regular expression.
type Pattern string

// UnmarshalText refuses one that does not compile.
func (p *Pattern) UnmarshalText(data []byte) error {
	if _, err := regexp.Compile(string(data)); err != nil {
		return finding.BadValue.New("%w", err).WithHint(`write a regular expression, with \ before a sign such as (`)
	}

	*p = Pattern(data)

	return nil
}

// Excluded returns the compiled patterns. An empty one is left out, since it would match every subject.
func (c Commits) Excluded() (patterns []*regexp.Regexp) {
	for _, pattern := range c.Exclude {
		if pattern != "" {
			patterns = append(patterns, regexp.MustCompile(string(pattern)))
		}
	}

	return patterns
}

// Expander runs a value of the description as a template. The fields in more take precedence over its own.
type Expander interface {
	Expand(key, pattern string, more map[string]string) (string, error)
}

var dateField = regexp.MustCompile(`\{\{[^}]*\.Date\b`)

// NotesFile returns the path of the notes for some fields, or "" if the section names none.
func (s Section) NotesFile(description Expander, fields map[string]string) (string, error) {
	if s.Release == nil {
		return "", nil
	}

	if dateField.MatchString(s.Release.Notes) {
		return "", finding.BadValue.New("publish.release.notes cannot use .Date, since publish does not know it").
			WithHint("name the file by {{.Version}} or {{.Tag}}")
	}

	return description.Expand("publish.release.notes", s.Release.Notes, fields)
}
