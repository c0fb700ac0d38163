package templates

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/internal/text"
)

// Verification is how users can check a download.
type Verification struct {
	// HashFile is the name of a list of digests, and Algorithm its algorithm.
	// Without one, the page holds the files' SHA-256 itself.
	HashFile, Algorithm string
	Companions          []File // the hash file and its signatures
	Steps               []Step // that check the signatures

	// OpenPGPFingerprint and MinisignKey each stand for a first step.
	OpenPGPFingerprint, MinisignKey string
}

// Step checks one signature.
type Step struct {
	Sentence string // in Markdown; it may be empty
	Command  string // for a POSIX shell
	Flag     string // that gives "relgen verify" the key; it may be empty
}

//go:embed downloads.md.tmpl
var downloadsText string

var downloadsPage = template.Must(template.New("downloads.md").Funcs(template.FuncMap{
	"text": markdownText, "link": link, "size": size, "platform": platform, "notes": notes,
	"argument": text.FileArgument, "tool": func(algorithm string) string { return hashTools[algorithm] },
	"hashLine": func(f File) string { return text.Shell(f.SHA256 + "  " + f.Name) },
}).Parse(downloadsText))

var hashTools = map[string]string{
	"sha256":  "sha256sum",
	"sha512":  "sha512sum",
	"sha384":  "sha384sum",
	"blake2b": "b2sum",
	"sha1":    "sha1sum",
	"md5":     "md5sum",
}

// Downloads renders a Markdown page for release notes.
func Downloads(r Release, v Verification) ([]byte, error) {
	r.Files = slices.Clone(r.Files)
	slices.SortStableFunc(r.Files, func(a, b File) int {
		return cmp.Or(cmp.Compare(systemRank(a), systemRank(b)), strings.Compare(platform(a), platform(b)))
	})
	var out bytes.Buffer
	err := downloadsPage.Execute(&out, struct {
		Release
		Verification
		HasNotes bool
	}{r, v, slices.ContainsFunc(r.Files, func(f File) bool { return notes(f) != "" })})

	return out.Bytes(), err
}

// markup is all that Markdown, or GitHub on top of it, could act on in a line.
// Underscores inside a word are safe.
var markup = regexp.MustCompile("[\\\\`*\\[\\]<>|~&#!$@:]|\\b_+|_+\\b")

func markdownText(words string) string {
	line := markup.ReplaceAllStringFunc(text.OneLine(words), func(marks string) string {
		if entity, ok := map[string]string{"<": "&lt;", ">": "&gt;", "&": "&amp;"}[marks]; ok {
			return entity
		}
		return strings.Repeat(`\`+marks[:1], len(marks))
	})
	return listMarker.ReplaceAllString(line, `$1\$2`)
}

// listMarker is a start of a line that would make it a list, a rule or a heading's underline.
var listMarker = regexp.MustCompile(`^(\d*)([-+=]|[.)](?: |$))`)

var linkEscapes = strings.NewReplacer(
	"(", "%28", ")", "%29", "<", "%3C", ">", "%3E", "|", "%7C", `\`, "%5C", `"`, "%22", "`", "%60", "&", "&amp;",
)

func link(f File) string { return "[" + markdownText(f.Name) + "](" + linkEscapes.Replace(f.URL) + ")" }

func size(bytes int64) string {
	value := float64(bytes)
	unit := ""
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if value >= 1024 {
			value /= 1024
			unit = larger
		}
	}

	if unit == "" {
		return fmt.Sprintf("%d B", bytes)
	}

	return fmt.Sprintf("%.1f %s", value, unit)
}

var titles = map[string]string{
	"linux":              "Linux",
	"darwin":             "macOS",
	"windows":            "Windows",
	"freebsd":            "FreeBSD",
	"netbsd":             "NetBSD",
	"openbsd":            "OpenBSD",
	"dragonfly":          "DragonFly",
	"android":            "Android",
	"ios":                "iOS",
	"solaris":            "Solaris",
	"aix":                "AIX",
	"plan9":              "Plan 9",
	"wasip1":             "WASI",
	"source":             "Source",
	"":                   "Other",
	"amd64":              "x86-64",
	"386":                "x86",
	"arm64":              "ARM64",
	"arm":                "ARM",
	"darwin/amd64":       "Intel",
	"darwin/arm64":       "Apple silicon",
	"darwin/amd64+arm64": "universal",
}

func systemRank(f File) int {
	return map[string]int{"linux": -3, "darwin": -2, "windows": -1, "source": 1, "": 2}[f.OS]
}

func platform(f File) string {
	words := []string{cmp.Or(titles[f.OS], f.OS)}
	if arch := strings.Join(f.Arch, "+"); arch != "" {
		words = append(words, cmp.Or(titles[f.OS+"/"+arch], titles[arch], arch))
	}
	if f.Variant != "" && f.OS != "darwin" {
		words = append(words, f.Variant)
	}
	if f.Libc != "" {
		words = append(words, "("+f.Libc+")")
	}

	return markdownText(strings.Join(words, " "))
}

func notes(f File) string {
	var all []string
	if f.MacOSMin != "" {
		all = append(all, "Needs macOS "+f.MacOSMin+" or later.")
	}
	if f.Deprecated != "" {
		all = append(all, "**Deprecated:** "+markdownText(f.Deprecated))
	}

	return strings.Join(all, " ")
}
