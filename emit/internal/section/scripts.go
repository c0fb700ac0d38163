package section

import (
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
)

var notInVariable = regexp.MustCompile(`[^A-Z0-9]+`)

// mirrorVariable names the variable that gives an install script another folder to download from.
func mirrorVariable(project string) string {
	variable := notInVariable.ReplaceAllString(strings.ToUpper(project)+"_MIRROR", "_")
	if unicode.IsDigit(rune(variable[0])) {
		return "_" + variable
	}

	return variable
}

// Script is what every install script is told of the release.
type Script struct {
	FileName      string // its own name
	Name, Version string
	URL, Query    string // the folder to download from, and what follows each file's name
	Mirror        string // the name of the variable for another folder
	Notes         string
}

// NewScript describes the release for the script of the given name.
func NewScript(r *build.Release, name string) Script {
	address, _ := r.DownloadURL() // Plan has checked it
	folder, _, _ := strings.Cut(address, "?")

	return Script{
		FileName: name,
		Name:     r.Name,
		Version:  r.Version,
		URL:      folder,
		Query:    strings.TrimPrefix(address, folder),
		Mirror:   mirrorVariable(r.Name),
		Notes:    r.InstallNotes,
	}
}

// PlanScript is the plan of an install script. It also returns the script's name, which text gives as a
// template. command makes what users type of the script's address.
func PlanScript(
	r *build.Release, formatName, text, title string, command func(address string) string,
) (string, format.Plan, error) {
	name, badName := AssetName(r, "formats."+formatName+".name", text)
	folder, _ := r.DownloadURL() // checked below

	link := format.LinkTo(folder, name)

	return name, format.Plan{
		Files:      true,
		Contents:   true,
		Algorithms: []build.Algorithm{"sha256"},
		Requires:   "checksums",
		NameKey:    "name",
		Install:    format.Install{Title: title, Commands: []string{command(link.URL)}, Links: []record.Link{link}},
	}, errors.Join(NeedDownloads(r, formatName), badName)
}

// PowerShellTitle is that of the commands that install by PowerShell.
const PowerShellTitle = "PowerShell"

// ScriptPatterns recognizes a format's script by its name and its content.
func ScriptPatterns(r *build.Release, name string, isScript func(head []byte) bool) []format.OutputPattern {
	patterns := NameTemplate{Text: name, Versions: `[^/]+`, Content: isScript}.OutputPatterns(r)
	for i := range patterns {
		patterns[i].OnlyWhenOn = true
	}

	return patterns
}

// AssetName is [OutputName] for a file that users fetch from the release page, which has no folders.
func AssetName(r *build.Release, key, text string) (string, error) {
	name, err := OutputName(r, key, text, nil)
	if strings.Contains(name, "/") {
		return "", finding.BadValue.New("%s: %q is in a folder, and a release page has none", key, name).
			WithHint("write a name without /").
			At(r, key)
	}

	return name, err
}
