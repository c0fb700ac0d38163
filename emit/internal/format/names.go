package format

import (
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/internal/disk"
	"github.com/relgen/relgen/internal/finding"
)

// OutputName expands the template at key to a path below out.
func OutputName(r *build.Release, key, text string, more map[string]string) (string, error) {
	name, err := r.Expand(key, text, more)
	switch clean := path.Clean(name); {
	case err != nil:
		return "", err
	case strings.ContainsFunc(name, unicode.IsControl):
		return "", finding.BadValue.New("%s: the name %q holds a control character", key, name).
			WithHint("write it on one line, in plain characters").
			At(r, key)
	case !filepath.IsLocal(name) || strings.Contains(name, `\`) || clean == "." || strings.HasSuffix(name, "/") || strings.HasPrefix(clean, ".relgen"):
		return "", finding.BadValue.New("%s: %q is not the name of a file inside out", key, name).
			WithHint(`write a relative name, with / between folders and no ".."`).
			At(r, key)
	default:
		return clean, nil
	}
}

// ClaimTemplate claims what the template for a name gives, for this release
// and for those whose version matches the regular expression other.
func ClaimTemplate(r *build.Release, text, other string, more map[string]string, content func([]byte) bool) []Claim {
	const version, date = "\x00", "\x01"
	var patterns []string
	if name, err := r.Expand("", text, more); err == nil {
		patterns = append(patterns, regexp.QuoteMeta(path.Clean(name)))
	}
	fields := map[string]string{"Version": version, "Tag": "v" + version, "Date": date, "Algorithm": more["Algorithm"]}
	if name, err := r.Expand("", text, fields); err == nil {
		patterns = append(patterns, strings.NewReplacer(version, other, date, `\d{4}-\d\d-\d\d`).Replace(regexp.QuoteMeta(path.Clean(name))))
	}
	for i := range patterns {
		patterns[i] = strings.ToValidUTF8(patterns[i], ".")
	}
	claims := Claims(patterns...)
	for i := range claims {
		claims[i].Content = content
	}
	return claims
}

// ReadInput reads the file that the description names at key, of at most 16 MiB.
func ReadInput(r *build.Release, key, name string) ([]byte, error) {
	const limit = 16 << 20
	data, err := disk.ReadStart(r.Path(name), limit+1)
	if err != nil {
		return nil, finding.Unreadable.New("%s: %w", key, err).
			WithHint("the path is relative to the description's folder").
			At(r, key)
	}
	if len(data) > limit {
		return nil, finding.OverLimit.New("%s: %s is larger than 16 MiB", key, name).
			WithHint("is it the right file?").
			At(r, key)
	}
	return data, nil
}
