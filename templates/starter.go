package templates

import (
	"bytes"
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

// Project is what is known of a project that has no description yet.
type Project struct {
	Name, Summary, License, Homepage, Repository string
	Authors                                      []string
	Dist                                         string // empty for the default
	// Versionless names the hash file without a version.
	Versionless bool
	// Formats are those to turn on. The others are shown as comments.
	Formats []string
	Keys    []Key

	// OpenPGPKey and MinisignKey are paths, which each stand for one of Keys.
	OpenPGPKey, MinisignKey string
}

// KeygenCommand makes a key that suits the project, and adds it to the description.
func (Project) KeygenCommand() string { return "relgen keygen minisign --out release >> relgen.yaml" }

// Key is the file of a secret key, with the name of its signer.
type Key struct{ Signer, File string }

//go:embed relgen.yaml.tmpl
var starterText string

// plainYAML is text that reads the same without quotes.
var (
	plainYAML    = regexp.MustCompile(`^[A-Za-z]([\w./+()<>@,' -]|:[^ ])*[\w./)>]$`)
	keywordsYAML = regexp.MustCompile(`(?i)^(null|true|false|yes|no|on|off)$`)
)

var starter = template.Must(template.New("relgen.yaml").Funcs(template.FuncMap{
	"value": func(text string) (string, error) {
		if plainYAML.MatchString(text) && !keywordsYAML.MatchString(text) {
			return text, nil
		}
		return quoteJSON(text)
	},
	"upper": strings.ToUpper,
	"unless": func(formats []string, format string) string {
		if slices.Contains(formats, format) {
			return ""
		}
		return "# "
	},
}).Parse(starterText))

// Starter renders a short, commented description.
func Starter(p Project) ([]byte, error) {
	named := []Key{{"openpgp", p.OpenPGPKey}, {"minisign", p.MinisignKey}}
	p.Keys = slices.DeleteFunc(append(named, p.Keys...), func(key Key) bool { return key.File == "" })

	var out bytes.Buffer
	err := starter.Execute(&out, p)
	return out.Bytes(), err
}
