package pypi

import (
	"cmp"
	"regexp"
	"strings"
)

var versionForm = regexp.MustCompile(`^(\d+(?:\.\d+)*)` +
	`(?:[-_.]?(alpha|a|beta|b|preview|pre|c|rc)[-_.]?(\d*))?` +
	`(-\d+|[-_.]?(?:post|rev|r)[-_.]?\d*)?` +
	`([-_.]?dev[-_.]?\d*)?$`)

var (
	stages = map[string]string{"alpha": "a", "beta": "b", "preview": "rc", "pre": "rc", "c": "rc"}
	digits = regexp.MustCompile(`\d+`)
)

// normalize returns a version's normal form by PEP 440, or "" if PyPI would refuse it.
func normalize(version string) string {
	m := versionForm.FindStringSubmatch(strings.ToLower(version))
	if m == nil {
		return ""
	}

	normal := digits.ReplaceAllStringFunc(m[1], number)
	if m[2] != "" {
		normal += cmp.Or(stages[m[2]], m[2]) + number(m[3])
	}

	if m[4] != "" {
		normal += ".post" + number(m[4])
	}

	if m[5] != "" {
		normal += ".dev" + number(m[5])
	}

	return normal
}

// number returns the one in a text without leading zeros, or 0.
func number(text string) string { return cmp.Or(strings.TrimLeft(digits.FindString(text), "0"), "0") }
