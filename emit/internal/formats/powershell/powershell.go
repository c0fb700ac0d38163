// Package powershell writes a script for Windows that downloads, checks and installs the right build.
//
// Start at install.ps1.tmpl, which is the script. [Section.Render] fills it in.
package powershell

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
	name        = "powershell-script"
	defaultName = "install.ps1"
	// marker starts the script, and tells it from a user's own.
	marker = "# Written by relgen, for PowerShell."
)

// Section is formats.powershell-script.
type Section struct {
	Name string `key:"name" doc:"The script's name, for a second product in one release. Default: install.ps1."`
	build.Filter

	path string
}

//go:embed install.ps1.tmpl
var scriptText string

var script = template.Must(template.New(name).Funcs(template.FuncMap{"text": text.PowerShellASCII}).Parse(scriptText))

// architectures are as PROCESSOR_ARCHITECTURE names them.
var architectures = map[string]string{"amd64": "AMD64", "arm64": "ARM64", "386": "x86"}

// client takes what Windows unpacks by itself.
var client = pick.Client{
	Slots:    func(f build.File) pick.Slots { return pick.OnWindows(f, architectures) },
	Packings: []string{"", "zip", "tar", "tar.gz"},
}

func isScript(head []byte) bool { return bytes.HasPrefix(head, []byte(marker)) }

// OutputPatterns implements [format.Format].
func (s *Section) OutputPatterns(r *build.Release) []format.OutputPattern {
	return section.ScriptPatterns(r, cmp.Or(s.Name, defaultName), isScript)
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(r *build.Release, file string) bool {
	return format.StartHas(file, marker, "$name = "+text.PowerShellASCII(r.Name)+"\n")
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (plan format.Plan, err error) {
	s.path, plan, err = section.PlanScript(r, name, cmp.Or(s.Name, defaultName), section.PowerShellTitle, text.RunFromWeb)

	return plan, err
}

type scriptValues struct {
	section.Script
	Offers map[string]offer // by architecture
}

// offer is one build as the script sees it.
type offer struct {
	File, SHA256, Packing string
	// StandsAlone is set where each command can be a copy of its program.
	StandsAlone bool
	Commands    []command
}

type command struct{ Name, Path string }

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	builds, err := client.Builds(in, &out, s.Select(in.Files), "a program for Windows")
	if err != nil {
		return out, err
	}

	values := scriptValues{Script: section.NewScript(in.Release, s.path), Offers: map[string]offer{}}
	for architecture, b := range builds {
		values.Offers[architecture] = offerOf(b)
	}

	var data bytes.Buffer
	err = script.Execute(&data, values)
	out.Add(record.Assets, format.Output{
		Path:    s.path,
		Data:    data.Bytes(),
		Links:   pick.Links(in.Release, builds),
		Listed:  true,
		IsNamed: s.Name != "",
	})

	return out, err
}

func offerOf(b pick.Build) offer {
	o := offer{File: build.URL("", b.Name), SHA256: b.Sums["sha256"], Packing: b.Packing, StandsAlone: b.StandsAlone()}
	for _, p := range b.Programs {
		o.Commands = append(o.Commands, command{Name: p.Name, Path: cmp.Or(p.Path, b.FileName(p))})
	}

	return o
}

var offerLine = regexp.MustCompile(`File = '([^']+)'\r?\n\s*Hash = '([0-9a-f]{64})'`)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if isScript(file.Head()) {
			file.ListLinksBy(offerLine)
		}
	}
}
