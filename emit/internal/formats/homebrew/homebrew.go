// Package homebrew writes a formula for a tap.
//
// Start at [Section.Render]. formula.go lays out the platforms, steps.go says
// how a build is installed, and environment.go leads its scripts to the dependencies.
package homebrew

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/emit/internal/format"
	"github.com/relgen/relgen/emit/internal/pick"
	"github.com/relgen/relgen/emit/internal/section"
	"github.com/relgen/relgen/emit/internal/verify"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
)

const (
	name   = "homebrew"
	key    = "formats." + name
	folder = name + "/Formula/"
	marker = "# Written by relgen.\n"
)

// Section is formats.homebrew.
type Section struct {
	Name          string   `key:"name" doc:"The formula's name. Default: the project's name in lower case."`
	Tap           string   `key:"tap" doc:"The tap that will hold the formula, as OWNER/NAME, for the download page."`
	Dependencies  []string `key:"dependencies" doc:"The formulas that it needs, such as openjdk. Those whose libraries it loads are found."`
	Conflicts     []string `key:"conflicts" doc:"The formulas that cannot be installed beside it."`
	Completions   []string `key:"completions" doc:"A command that prints completions when it is given a shell's name, such as hello completion."`
	VersionScheme int      `key:"version_scheme" doc:"Raise it when your versions start lower again, so that Homebrew upgrades."`
	build.Filter

	remote string // of the tap, if the description names one
}

//go:embed formula.rb.tmpl
var formulaText string

var formulaTemplate = template.Must(template.New(name).Funcs(template.FuncMap{"ruby": text.Ruby}).Parse(formulaText))

var (
	nameForm = regexp.MustCompile(`^[a-z][a-z0-9+]*([-_.][a-z0-9][a-z0-9+]*)*(@\d+(\.\d+)*)?$`)
	tapForm  = regexp.MustCompile(`^(\w[\w-]*)/(?:homebrew-)?(\w[\w.-]*)$`)
	// otherFormula may lie in another tap.
	otherFormula = regexp.MustCompile(`^([\w-]+/[\w.-]+/)?\w[\w.+@-]*$`)
	wordStart    = regexp.MustCompile(`^.|[-_.].`)
)

// className is the one that Homebrew expects in the formula's file.
func className(formula string) string {
	class := wordStart.ReplaceAllStringFunc(formula, func(start string) string {
		return strings.ToUpper(start[len(start)-1:])
	})

	return strings.NewReplacer("+", "x", "@", "AT").Replace(class)
}

// OutputPatterns implements [format.Format].
func (*Section) OutputPatterns(*build.Release) []format.OutputPattern {
	return format.PatternsWhenOn(folder + `[^/]+\.rb`)
}

// Wrote implements [format.Recognizer].
func (*Section) Wrote(_ *build.Release, file string) bool {
	return format.StartHas(file, marker)
}

// Plan implements [format.Format].
func (s *Section) Plan(r *build.Release) (format.Plan, error) {
	s.Completions = text.Words(s.Completions)
	errs := []error{
		section.NeedDownloads(r, name),
		section.CheckEach(r, key+".dependencies", s.Dependencies, otherFormula, "openjdk, or OWNER/TAP/NAME"),
		section.CheckEach(r, key+".conflicts", s.Conflicts, otherFormula, "other-hello, or OWNER/TAP/NAME"),
	}

	s.Name = cmp.Or(s.Name, strings.ToLower(r.Name))
	if s.Name != "" && !nameForm.MatchString(s.Name) {
		errs = append(errs, finding.BadValue.New("%q cannot be the name of a formula", s.Name).
			WithHint(`set "name" under %s to one that starts with a letter, in lower case`, key).
			At(r, key+".name"))
	}

	if strings.HasPrefix(r.Version, "HEAD") {
		errs = append(errs, finding.BadValue.New("Homebrew takes the version %q for a build from git", r.Version).
			WithHint("write it as 1.2.3").
			At(r, "version"))
	}

	install := format.Install{Title: "Homebrew", MissingKey: key + ".tap", IsStableOnly: true}
	if m := tapForm.FindStringSubmatch(s.Tap); m != nil {
		install.Commands = s.installCommands(m[1], m[2])
	} else if s.Tap != "" {
		errs = append(errs, finding.BadValue.New("%q is not the name of a tap", s.Tap).
			WithHint("write it as OWNER/NAME, for the repository OWNER/homebrew-NAME").
			At(r, key+".tap"))
	}

	plan := format.Plan{
		Files:      true,
		Contents:   true,
		Algorithms: []build.Algorithm{"sha256"},
		Install:    install,
		NameKey:    "name",
	}

	return plan, errors.Join(errs...)
}

// Render implements [format.Format].
func (s *Section) Render(_ context.Context, in format.Input) (out format.Result, err error) {
	builds, err := client.Builds(in, &out, s.Select(in.Files), "a program for macOS or Linux, on x86-64 or ARM64")
	if err != nil {
		return out, err
	}

	section.NotePrerelease(in, &out)

	f := formula{
		Class:         className(s.Name),
		Desc:          text.OneLine(in.Summary),
		Homepage:      cmp.Or(in.Homepage, in.Repository),
		Version:       in.Version,
		VersionScheme: s.VersionScheme,
		License:       license(in.Release, section.SPDX(in.Release, &out)),
		Dependencies:  slices.Sorted(slices.Values(s.Dependencies)),
		Conflicts:     s.Conflicts,
		Caveats:       in.InstallNotes,
		Test:          in.Test,
	}
	f.addPlatforms(in.Release, builds, s.installSteps)

	err = errors.Join(
		checkCommand(in, "test", in.Test, f.Commands),
		checkCommand(in, key+".completions", s.Completions, f.Commands),
	)
	if err != nil {
		return out, err
	}

	var data bytes.Buffer
	err = formulaTemplate.Execute(&data, f)
	out.Add(record.Homebrew, format.Output{
		Path:  folder + s.Name + ".rb",
		Data:  data.Bytes(),
		Role:  record.Pointer,
		Links: pick.Links(in.Release, builds),
	})

	return out, err
}

// checkCommand refuses the words at a key unless they start with one of the installed commands.
func checkCommand(in format.Input, key string, words, commands []string) error {
	if len(words) == 0 || slices.Contains(commands, words[0]) {
		return nil
	}

	return finding.BadValue.New("%s starts with %q, which is no command of the release", key, words[0]).
		WithHint("start it with one of %s; it is words, and no shell reads it", finding.List(commands)).
		At(in, key)
}

var download = regexp.MustCompile(`(?m)^ *url "(.*)"\r?\n *sha256 "(.*)"\r?$`)

// Check implements [verify.Checker].
func (*Section) Check(_ context.Context, v *verify.Folder) {
	for _, file := range v.Files {
		if own, _ := file.Folders(); own == "Formula" && bytes.HasPrefix(file.Head(), []byte(marker)) {
			file.ListLinksBy(download)
		}
	}
}
