package section

import (
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
)

// OutputName expands the template at key to a path below out.
func OutputName(r *build.Release, key, text string, more map[string]string) (string, error) {
	name, err := r.Expand(key, text, more)
	if err != nil {
		return "", err
	}

	if strings.ContainsFunc(name, unicode.IsControl) {
		return "", finding.BadValue.New("%s: the name %q holds a control character", key, name).
			WithHint("write it on one line, in plain characters").
			At(r, key)
	}

	clean := path.Clean(name)
	isInside := filepath.IsLocal(name) && !strings.Contains(name, `\`) && !strings.HasPrefix(clean, ".relgen")
	isFolder := clean == "." || strings.HasSuffix(name, "/")
	if !isInside || isFolder {
		return "", finding.BadValue.New("%s: %q is not the name of a file inside out", key, name).
			WithHint(`write a relative name, with / between folders and no ".."`).
			At(r, key)
	}

	return clean, nil
}

// NameTemplate is a name that the user chose for an output.
type NameTemplate struct {
	Text   string
	Fields map[string]string // beyond those of every template
	// Versions is a regular expression for the versions of other releases.
	Versions string
	// Content tells an output from a built file of the same name.
	Content func(head []byte) bool
}

// OutputPatterns recognizes the names that the template gives, for this release and for others.
func (t NameTemplate) OutputPatterns(r *build.Release) []format.OutputPattern {
	var expressions []string
	if name, err := r.Expand("", t.Text, t.Fields); err == nil {
		expressions = append(expressions, regexp.QuoteMeta(path.Clean(name)))
	}

	const version, date = "\x00", "\x01"
	marks := map[string]string{"Version": version, "Tag": "v" + version, "Date": date}
	maps.Copy(marks, t.Fields)
	if name, err := r.Expand("", t.Text, marks); err == nil {
		wildcards := strings.NewReplacer(version, t.Versions, date, `\d{4}-\d\d-\d\d`)
		expressions = append(expressions, wildcards.Replace(regexp.QuoteMeta(path.Clean(name))))
	}

	var patterns []format.OutputPattern
	for _, expression := range expressions {
		pattern := format.Patterns(strings.ToValidUTF8(expression, "."))[0]
		pattern.Content = t.Content
		patterns = append(patterns, pattern)
	}

	return patterns
}

// SetOf returns the set of an output whose name the user has chosen. A release page has no
// folders, so a user keeps a file off it by putting it into one.
func SetOf(name string) record.Set {
	if strings.Contains(name, "/") {
		return record.None
	}
	return record.Assets
}
