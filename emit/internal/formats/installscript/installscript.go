// Package installscript writes a shell script that downloads, checks and installs the right build.
//
// Start at install.sh.tmpl, which is the script. [Section.Render] fills it in.
package installscript

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"regexp"
	"strings"
	"text/template"
	"unicode"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/text"
)

const (
	name        = "install-script"
	key         = "formats." + name
	defaultName = "install.sh"
	// marker starts the script, and tells it from a user's own.
	marker = "#!/bin/sh\n# Written by relgen."
)

// Section is formats.install-script.
type Section struct {
	Name string `key:"name" doc:"The script's name, for a second product in one release. Default: install.sh."`
	build.Filter

	path string
}

//go:embed install.sh.tmpl
var scriptText string

var script = template.Must(
	template.New(name).Funcs(template.FuncMap{"word": text.Shell, "line": text.OneLine}).Parse(scriptText),
)

func isScript(head []byte) bool { return bytes.HasPrefix(head, []byte(marker)) }

// OutputPatterns implements [format.Format].
func (s *Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	return section.ScriptPatterns(r, cmp.Or(s.Name, defaultName), isScript)
}

// Wrote implements [format.Format].
func (*Section) Wrote(r *build.Release, file string) bool {
	return format.StartHas(file, marker, "\nname="+text.Shell(r.Name)+"\n")
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	var badName error
	s.path, badName = section.AssetName(r, key+".name", cmp.Or(s.Name, defaultName))

	folder, _ := r.DownloadURL() // checked below
	command := "curl -fsSL " + text.Shell(build.URL(folder, s.path)) + " | sh"

	return format.Plan{
		Files:      true,
		Contents:   true,
		Algorithms: []build.Algorithm{"sha256"},
		Requires:   "checksums",
		NameKey:    "name",
		Install:    format.Install{Title: "Shell", Commands: []string{command}},
	}, errors.Join(section.NeedDownloads(r, name), badName)
}

type scriptValues struct {
	Name, Version, URL string
	Mirror             string // the variable's name
	Offers             [][]string
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	builds, err := client.Builds(in, &out, s.Select(in.Files), "a program for Linux, macOS or a BSD")
	if err != nil {
		return out, err
	}

	folder, _ := in.DownloadURL() // Plan has checked it
	p := scriptValues{
		Name:    in.Name,
		Version: in.Version,
		URL:     folder,
		Mirror:  mirrorVariable(in.Name),
		Offers:  offers(builds),
	}

	var data bytes.Buffer
	err = script.Execute(&data, p)
	out.Add(destination.Release, format.Output{Path: s.path, Data: data.Bytes(), Listed: true, IsNamed: s.Name != ""})

	return out, err
}

var notInVariable = regexp.MustCompile(`[^A-Z0-9]+`)

func mirrorVariable(project string) string {
	variable := notInVariable.ReplaceAllString(strings.ToUpper(project)+"_MIRROR", "_")
	if unicode.IsDigit(rune(variable[0])) {
		return "_" + variable
	}

	return variable
}

var offerLine = regexp.MustCompile(`(?m)^\t"\$1"(?: \S+){5} '?([^' ]+)'? ([0-9a-f]{64}) `)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if !isScript(file.Head()) {
			continue
		}

		file.MarkTravelsAlone()

		data, _ := file.ReadUpTo(1 << 20)
		for _, m := range offerLine.FindAllSubmatch(data, -1) {
			file.ListLink(string(m[1]), string(m[2]))
		}
	}
}
