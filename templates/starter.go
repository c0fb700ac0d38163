package templates

import (
	"bytes"
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/internal/starter"
	"github.com/relgen/relgen/internal/text"
)

// Project is what is known of a project that has no description yet.
type Project struct {
	Name, Summary, License, Homepage, Repository string
	Authors                                      []string
	Dist                                         string // empty for the default
	Out                                          string
	Include                                      []string
	Allow                                        []string // codes of warnings
	// Versionless names the hash file without a version.
	Versionless bool
	// Formats are those to turn on. The others are shown as comments.
	Formats []string
	// Catalog comes from emit.Catalog, and gives each format its lines and its signer. Without it, Starter
	// knows only the formats that are older than this field.
	Catalog *Catalog
	Keys    []Key

	// Tap and Bucket are the repositories for Homebrew and Scoop, where they are known. They need the Catalog.
	Tap, Bucket Remote

	// Changelog is the path of a Markdown file with the release's notes, or empty.
	Changelog string
	// ListsCommits adds the commits since the last release to those notes.
	ListsCommits bool

	// KeysInVariables leaves the keys' files out, for a description that runs in CI.
	KeysInVariables bool
	// OpenPGPKey and MinisignKey are paths, which each stand for one of Keys.
	OpenPGPKey, MinisignKey string
}

// Catalog is what the formats say of themselves in a first description. It is opaque.
type Catalog = starter.Catalog

// Remote is a git repository, with its URL, the variable with its token as TokenEnv, and how to publish there.
type Remote = starter.Remote

// KeygenCommands make the keys that the project lacks, and add them to the description.
func (p Project) KeygenCommands() []string {
	var signersWithKey []string
	for _, key := range p.Keys {
		signersWithKey = append(signersWithKey, key.Signer)
	}

	missing := starter.MissingSigners(p.catalog(), p.Formats, signersWithKey)
	if len(missing) == 0 && len(p.Keys) == 0 {
		missing = []string{starter.DefaultSigner}
	}

	var commands []string
	for i, signer := range missing {
		prefix := "release"
		if i > 0 {
			prefix += "-" + signer
		}
		if p.hasKeyFile(prefix + ".key") {
			prefix += "-" + signer
		}

		commands = append(commands, "relgen keygen "+signer+" --out "+prefix+" >> relgen.yaml")
	}

	return commands
}

func (p Project) hasKeyFile(file string) bool {
	return slices.ContainsFunc(p.Keys, func(key Key) bool { return key.File == file })
}

func (p Project) catalog() *starter.Catalog {
	if p.Catalog == nil {
		return fallbackCatalog()
	}

	return p.Catalog
}

// Key is the file of a secret key, with the name of its signer.
type Key struct {
	Signer, File string
	// IsExternal is set where another program reads the file, which is named under "key".
	IsExternal bool
}

//go:embed relgen.yaml.tmpl
var starterText string

// plainYAML is text that reads the same without quotes.
var (
	plainYAML    = regexp.MustCompile(`^[A-Za-z]([\w./+()<>@,' -]|:[^ ])*[\w./)>]$`)
	keywordsYAML = []string{"null", "true", "false", "yes", "no", "on", "off"}
)

var starterTemplate = template.Must(template.New("relgen.yaml").Funcs(template.FuncMap{
	"value": func(value string) (string, error) {
		if plainYAML.MatchString(value) && !slices.Contains(keywordsYAML, strings.ToLower(value)) {
			return value, nil
		}
		return text.YAML(value), nil
	},
	"upper": strings.ToUpper,
	"list": func(items []string) string {
		quoted := make([]string, len(items))
		for i, item := range items {
			quoted[i] = text.YAML(item)
		}

		return "[" + strings.Join(quoted, ", ") + "]"
	},
}).Parse(starterText))

// starterView is what the template sees: the project, and the formats' lines without their indentation.
type starterView struct {
	Project
	FormatLines, PublishLines []string
}

// Starter renders a short, commented description.
func Starter(p Project) ([]byte, error) {
	named := []Key{{Signer: starter.OpenPGP, File: p.OpenPGPKey}, {Signer: starter.Minisign, File: p.MinisignKey}}
	p.Keys = slices.DeleteFunc(append(named, p.Keys...), func(key Key) bool { return key.File == "" })

	view := starterView{Project: p}
	for _, format := range starter.Formats(p.catalog()) {
		lines, publishLines := p.linesOf(format)
		view.FormatLines = append(view.FormatLines, lines...)
		view.PublishLines = append(view.PublishLines, publishLines...)
	}

	var out bytes.Buffer
	err := starterTemplate.Execute(&out, view)

	return out.Bytes(), err
}

// linesOf returns a format's lines under "formats" and under "publish". They are comments if it is off.
func (p Project) linesOf(format starter.Format) (lines, publishLines []string) {
	if format.LinesFor != nil {
		lines, publishLines = format.LinesFor(starter.Project{Name: p.Name, Tap: p.Tap, Bucket: p.Bucket})
	}
	if lines == nil {
		lines = format.Lines
	}
	if p.Versionless {
		lines = slices.Concat(lines, versionlessLines[format.Name])
	}

	if !slices.Contains(p.Formats, format.Name) {
		lines = commentedOut(lines)
		publishLines = commentedOut(publishLines)
	}
	if publishLines == nil {
		publishLines = commentedOut(format.PublishLines)
	}

	return lines, publishLines
}

func commentedOut(lines []string) (comments []string) {
	for _, line := range lines {
		comments = append(comments, "# "+line)
	}

	return comments
}
