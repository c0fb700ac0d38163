package templates

import (
	"fmt"
	"strings"
	"text/template"
	"unicode"
	"unicode/utf8"

	"github.com/relgen/relgen/internal/text"
)

// Picker finds the file for a platform, among those that match the globs if
// there are any. It returns nil if there is none.
type Picker func(os, arch string, globs ...string) (*File, error)

func helpers(find Picker) template.FuncMap {
	return template.FuncMap{
		"find": find,
		"pick": func(os, arch string, globs ...string) (*File, error) {
			f, err := find(os, arch, globs...)
			if f == nil && err == nil {
				err = fmt.Errorf("no built file is for %s", strings.Join(append([]string{os, arch}, globs...), " "))
			}
			return f, err
		},
		"json": quoteJSON, "shell": text.Shell, "ruby": text.Ruby,
		"join":  func(separator string, all []string) string { return strings.Join(all, separator) },
		"lower": strings.ToLower, "upper": strings.ToUpper, "pascal": pascal,
	}
}

// pascal turns my-tool into MyTool.
func pascal(name string) (joined string) {
	for word := range strings.FieldsFuncSeq(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}) {
		first, size := utf8.DecodeRuneInString(word)
		joined += string(unicode.ToUpper(first)) + word[size:]
	}
	return joined
}

func quoteJSON(v any) (string, error) {
	if list, ok := v.([]string); ok && list == nil {
		return "[]", nil
	}
	return text.CompactJSON(v)
}
