package main

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/trust"
	"github.com/relgen/relgen/publish"
)

func publishCommand(term *terminal.Terminal) *cobra.Command {
	p := &publisher{term: term}
	cmd := &cobra.Command{
		Use:   "publish",
		Short: "Send what emit has written to the release page and the other destinations",
		Long: "Send what emit has written to the release page and the other destinations under \"publish\".\n" +
			"It checks everything first, and a second run sends only what the first has not.",
		Example: "  relgen publish --dry-run\n  relgen publish --minisign-key release.pub\n" +
			"  relgen publish --only homebrew,scoop",
		Args:    cobra.NoArgs,
		PreRunE: p.checkFlags,
		RunE:    markFailures(p.run),
	}

	flags := cmd.Flags()
	flags.StringVarP(&p.survey.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&p.survey.Dist, "dist", "", "take the built files from `DIR`")
	flags.StringVar(&p.survey.Out, "out", "", "take the outputs and their record from `DIR`")
	flags.StringVar(&p.survey.Version, "version", "", "publish version `V`, where there are records of several")
	flags.StringSliceVar(&p.only, "only", nil, "serve only these `DESTINATION,...` of the description")
	flags.BoolVar(&p.isDryRun, "dry-run", false, "read the destinations and show the plan; send nothing")
	flags.BoolVar(&p.asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&p.isQuiet, "quiet", "q", false, "print only warnings and errors")
	p.keyFlags = addKeyFlags(flags)

	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", completeList(publish.Destinations())))
	cobra.CheckErr(cmd.MarkFlagDirname("dist"))
	cobra.CheckErr(cmd.MarkFlagDirname("out"))

	return cmd
}

type publisher struct {
	term                      *terminal.Terminal
	survey                    build.Options
	only                      []string
	keyFlags                  keyFlags
	keys                      map[string][]string
	isDryRun, asJSON, isQuiet bool
}

// publishResult is what --json prints.
type publishResult struct {
	Name       string          `json:"name"`
	Version    string          `json:"version"`
	Tag        string          `json:"tag"`
	Prerelease bool            `json:"prerelease"`
	Steps      []publish.Step  `json:"steps"`
	Findings   []build.Finding `json:"findings"`
}

func (p *publisher) checkFlags(*cobra.Command, []string) (err error) {
	p.keys, err = p.keyFlags.values()

	return errors.Join(err, checkOnly(p.only, "destination", publish.Destinations()))
}

// publishSections are the description's further keys, as publish reads them. The formats and the signers
// are emit's to check.
type publishSections struct {
	Formats json.RawMessage     `key:"formats,names"`
	Sign    json.RawMessage     `key:"sign,names"`
	Publish destination.Section `key:"publish,names"`
}

// repositories returns those that the formats name for the download page.
func (s publishSections) repositories() (tap, bucket string) {
	var formats struct {
		Homebrew struct{ Tap string }
		Scoop    struct{ Bucket string }
	}
	_ = json.Unmarshal(s.Formats, &formats) // what has another shape names none

	return formats.Homebrew.Tap, formats.Scoop.Bucket
}

// options reads the description and the keys.
func (p *publisher) options() (o publish.Options, allowed []string, err error) {
	var sections publishSections
	survey := p.survey
	survey.Sections = &sections

	r, badDescription := build.Load(survey)
	keys, badKeys := trust.Read(p.keys)
	if err := errors.Join(badDescription, badKeys); err != nil {
		return o, nil, err
	}

	o = publish.Options{
		Name:        r.Name,
		DisplayName: r.DisplayName,
		Project:     host.Parse(r.Repository, r.Host),
		Folder:      r.Path("."),
		Dist:        r.Dist,
		Out:         r.Out,
		Section:     sections.Publish,
		Only:        p.only,
		DryRun:      p.isDryRun,
		Keys:        keys,
		Say:         func(*finding.Finding) {},
	}
	o.Tap, o.Bucket = sections.repositories()

	if p.survey.Version != "" {
		o.Version = r.Version
	}
	if o.Section == (destination.Section{}) && !r.Has("publish.release") {
		o.Section.Release = &destination.Release{}
	}
	if !p.isQuiet {
		o.Progress = p.term.Progress
		o.Say = p.term.Say
	}

	return o, r.Allow, nil
}

func (p *publisher) run(cmd *cobra.Command, _ []string) error {
	o, allowed, err := p.options()
	if err != nil {
		return err
	}

	report, err := publish.Run(cmd.Context(), o)
	p.term.Close()
	if report.Record.Name == "" {
		return err
	}

	report.Findings = finding.Allow(report.Findings, allowed)
	printFindings(p.term, report.Findings, p.isQuiet)

	return errors.Join(err, p.print(cmd.OutOrStdout(), report, err))
}

// print shows the steps, also after an error.
func (p *publisher) print(w io.Writer, report publish.Report, failure error) error {
	if !p.asJSON {
		if p.isQuiet && failure == nil {
			return nil
		}
		_, err := io.WriteString(w, terminal.Block(publishSummary(report, p.isDryRun, failure != nil)))

		return err
	}

	for i, step := range report.Steps {
		if step.Action == publish.Planned && !p.isDryRun {
			report.Steps[i].Action = publish.Skipped
		}
	}

	return printJSON(w, publishResult{
		Name:       report.Record.Name,
		Version:    report.Record.Version,
		Tag:        report.Record.Tag,
		Prerelease: report.Record.Prerelease,
		Steps:      orEmpty(report.Steps),
		Findings:   orEmpty(append(report.Findings, finding.Of(failure)...)),
	})
}
