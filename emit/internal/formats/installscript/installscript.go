// Package installscript writes a shell script that downloads, checks and installs the right build.
//
// Start at install.sh.tmpl, which is the script. [Section.Render] fills it in.
package installscript

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"regexp"
	"text/template"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	name        = "install-script"
	defaultName = "install.sh"
	// marker starts the script, and tells it from a user's own.
	marker = "#!/bin/sh\n# Written by relgen."
)

// Section is formats.install-script.
type Section struct {
	Name string `key:"name" doc:"The script's name, for a second product in one release. Default: install.sh."`
	build.Filter
	format.Others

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

// Wrote implements [format.Recognizer].
func (*Section) Wrote(r *build.Release, file string) bool {
	return format.StartHas(file, marker, "\nname="+text.Shell(r.Name)+"\n")
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (plan format.Plan, err error) {
	command := func(address string) string { return "curl -fsSL " + text.Shell(address) + " | sh" }
	s.path, plan, err = section.PlanScript(r, name, cmp.Or(s.Name, defaultName), "Shell", command)

	return plan, err
}

type scriptValues struct {
	section.Script
	Offers    [][]string
	OnWindows string // the command for PowerShell, if there is one
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	files := s.Select(in.Files)
	builds, err := clientFor(in.Release, files).Builds(in, &out, files, "a program for Linux, macOS or a BSD")
	if err != nil {
		return out, err
	}

	p := scriptValues{Script: section.NewScript(in.Release, s.path), Offers: offers(builds)}
	for _, install := range s.Installs {
		if install.Title == section.PowerShellTitle {
			p.OnWindows = install.Commands[0]
		}
	}

	var data bytes.Buffer
	err = script.Execute(&data, p)
	out.Add(record.Assets, format.Output{
		Path:    s.path,
		Data:    data.Bytes(),
		Links:   pick.Links(in.Release, builds),
		Listed:  true,
		IsNamed: s.Name != "",
	})

	return out, err
}

var offerLine = regexp.MustCompile(`(?m)^\t"\$1"(?: \S+){5} '?([^' ]+)'? ([0-9a-f]{64}) `)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if isScript(file.Head()) {
			file.ListLinksBy(offerLine)
		}
	}
}
