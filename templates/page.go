package templates

import (
	"bytes"
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/internal/text"
	"github.com/relgen/relgen/internal/trait"
)

// Page is a download page.
type Page struct {
	Release
	Verification
	Installs []Install
}

// Install is what users type to install from one channel.
type Install struct {
	Title    string
	Commands []string
}

// Verification is how users can check a download.
type Verification struct {
	// HashFile is the name of a list of digests, and Algorithm its algorithm.
	// Without one, the page holds the files' SHA-256 itself.
	HashFile, Algorithm string
	Companions          []File // the hash file and its signatures
	Steps               []Step // that check the signatures; any one of them is enough

	// OpenPGPFingerprint and MinisignKey each stand for a first step.
	OpenPGPFingerprint, MinisignKey string
}

// Step checks one signature.
type Step struct {
	Title    string // of the kind of signature; it may be empty
	Import   string // a command that holds the public key, and must run first; it may be empty
	Sentence string // in Markdown; it may be empty
	Command  string // for a POSIX shell
	Flag     string // that gives "relgen verify" the key; it may be empty
}

//go:embed downloads.md.tmpl
var downloadsText string

var downloadsPage = template.Must(template.New("downloads.md").Funcs(template.FuncMap{
	"text":         text.Markdown,
	"code":         text.MarkdownCode,
	"link":         link,
	"size":         size,
	"platform":     platform,
	"notes":        notes,
	"upper":        strings.ToUpper,
	"shell":        text.Shell,
	"verbatim":     text.MarkdownBlock,
	"powerShell":   text.PowerShell,
	"hashLine":     func(f File) string { return f.SHA256 + "  " + f.Name },
	"hasNotes":     func(all []File) bool { return where(all, func(f File) bool { return notes(f) != "" }) != nil },
	"hasPlatforms": func(all []File) bool { return where(all, func(f File) bool { return f.OS != "" }) != nil },
}).Parse(downloadsText))

// Downloads renders a [Page] without commands to install.
func Downloads(r Release, v Verification) ([]byte, error) {
	return Page{Release: r, Verification: v}.Render()
}

// pageView is what the page's template sees.
type pageView struct {
	Page
	Builds, Others []File

	Checks          []Step
	Example         File // for the commands on Windows
	ListsForWindows bool // Get-FileHash knows the hash file's algorithm
	VerifyCommand   string
}

// Render returns the page in Markdown, for release notes.
func (p Page) Render() ([]byte, error) {
	p.Files = slices.SortedStableFunc(slices.Values(p.Files), func(a, b File) int {
		return cmp.Or(
			cmp.Compare(systemRank(a), systemRank(b)),
			strings.Compare(a.OS, b.OS),
			cmp.Compare(archRank(a), archRank(b)),
			strings.Compare(a.Edition, b.Edition),
			strings.Compare(platform(a), platform(b)),
		)
	})

	view := pageView{
		Page:            p,
		Builds:          where(p.Files, func(f File) bool { return f.Class != trait.Other }),
		Others:          where(p.Files, func(f File) bool { return f.Class == trait.Other }),
		ListsForWindows: p.HashFile != "" && slices.Contains([]string{"sha256", "sha384", "sha512"}, p.Algorithm),
		Checks:          p.checks(),
		VerifyCommand:   "relgen verify FILE",
	}

	windows := where(view.Builds, func(f File) bool { return f.OS == trait.Windows })
	view.Example = slices.Concat(windows, view.Builds, view.Others, []File{{}})[0]

	// One key is enough, and a second would need its own signature beside the download.
	if i := slices.IndexFunc(p.Steps, func(s Step) bool { return s.Flag != "" }); i >= 0 {
		view.VerifyCommand += " " + p.Steps[i].Flag
	}

	var out bytes.Buffer
	err := downloadsPage.Execute(&out, view)

	return out.Bytes(), err
}

func where(files []File, keep func(File) bool) (kept []File) {
	for _, f := range files {
		if keep(f) {
			kept = append(kept, f)
		}
	}

	return kept
}
