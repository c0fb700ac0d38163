package templates

import (
	"bytes"
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"text/template"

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
	Keys    []Key

	// KeysInVariables leaves the keys' files out, for a description that runs in CI.
	KeysInVariables bool
	// OpenPGPKey and MinisignKey are paths, which each stand for one of Keys.
	OpenPGPKey, MinisignKey string
}

// KeygenCommands make the keys that the project lacks, and add them to the description.
func (p Project) KeygenCommands() []string {
	has := func(signer string) bool {
		return slices.ContainsFunc(p.Keys, func(key Key) bool { return key.Signer == signer })
	}
	command := func(signer, prefix string) string {
		if slices.ContainsFunc(p.Keys, func(key Key) bool { return key.File == prefix+".key" }) {
			prefix += "-" + signer
		}

		return "relgen keygen " + signer + " --out " + prefix + " >> relgen.yaml"
	}

	var commands []string
	prefix := "release"
	if (slices.Contains(p.Formats, "texlive") || slices.Contains(p.Formats, "apt")) && !has("openpgp") {
		commands = append(commands, command("openpgp", prefix))
		prefix = "release-minisign"
	}

	if len(p.Keys)+len(commands) == 0 || (slices.Contains(p.Formats, "cargo-prebuilt") && !has("minisign")) {
		commands = append(commands, command("minisign", prefix))
	}

	return commands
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

var starter = template.Must(template.New("relgen.yaml").Funcs(template.FuncMap{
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
	"unless": func(formats []string, format string) string {
		if slices.Contains(formats, format) {
			return ""
		}
		return "# "
	},
}).Parse(starterText))

// Starter renders a short, commented description.
func Starter(p Project) ([]byte, error) {
	named := []Key{{Signer: "openpgp", File: p.OpenPGPKey}, {Signer: "minisign", File: p.MinisignKey}}
	p.Keys = slices.DeleteFunc(append(named, p.Keys...), func(key Key) bool { return key.File == "" })

	var out bytes.Buffer
	err := starter.Execute(&out, p)
	return out.Bytes(), err
}
