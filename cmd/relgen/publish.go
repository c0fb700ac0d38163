package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/destination"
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
	flags.StringVarP(&p.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&p.Dist, "dist", "", "take the built files from `DIR`")
	flags.StringVar(&p.Out, "out", "", "take the outputs and their record from `DIR`")
	flags.StringVar(&p.Version, "version", "", "publish version `V`, where there are records of several")
	flags.StringSliceVar(&p.Only, "only", nil, "serve only these `DESTINATION,...` of the description")
	flags.BoolVar(&p.DryRun, "dry-run", false, "read the destinations and show the plan; send nothing")
	flags.BoolVar(&p.Rehearse, "rehearse", false, "make a dry run for which the tag need not exist yet")
	flags.BoolVar(&p.Latest, "latest", false, "make this release the latest, even if there is a higher version")
	flags.BoolVar(&p.asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&p.isQuiet, "quiet", "q", false, "print only warnings and errors")
	p.keyFlags = addKeyFlags(flags)

	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", completeList(destination.Names())))
	cobra.CheckErr(cmd.MarkFlagDirname("dist"))
	cobra.CheckErr(cmd.MarkFlagDirname("out"))

	return cmd
}

type publisher struct {
	publish.Options
	term            *terminal.Terminal
	keyFlags        keyFlags
	asJSON, isQuiet bool
}

// publishResult is what --json prints.
type publishResult struct {
	Name       string          `json:"name"`
	Version    string          `json:"version"`
	Tag        string          `json:"tag"`
	Prerelease bool            `json:"prerelease"`
	Steps      []publish.Step  `json:"steps"`
	Findings   []build.Finding `json:"findings"`
	Notes      string          `json:"notes"`
}

func (p *publisher) checkFlags(*cobra.Command, []string) (err error) {
	p.DryRun = p.DryRun || p.Rehearse
	p.Keys, err = p.keyFlags.values()

	return errors.Join(err, checkOnly(p.Only, "destination", destination.Names()))
}

func (p *publisher) run(cmd *cobra.Command, _ []string) error {
	if !p.isQuiet {
		p.Progress = p.term.Progress
		p.Waiting = func(note build.Finding) { p.term.Say(&note) }
	}
	if p.term.CanAsk() {
		p.LendTerminal = p.term.Lend
	}

	report, err := publish.Run(cmd.Context(), p.Options)
	p.term.Close()
	printFindings(p.term, report.Findings, p.isQuiet)

	if p.asJSON {
		return errors.Join(err, printJSON(cmd.OutOrStdout(), resultOf(report, p.DryRun, err)))
	}

	return errors.Join(err, p.printSummary(cmd.OutOrStdout(), report, err != nil))
}

// printSummary shows the steps, also after an error. A run that has found no release has none.
func (p *publisher) printSummary(w io.Writer, report *publish.Report, hasFailed bool) error {
	if report.Name == "" || (p.isQuiet && !hasFailed) {
		return nil
	}

	summary := publishSummary(report, p.DryRun, hasFailed)
	if p.DryRun {
		summary += notesPreview(report.Notes)
	}

	_, err := io.WriteString(w, terminal.Block(summary))

	return err
}

func resultOf(report *publish.Report, isDryRun bool, failure error) publishResult {
	steps := orEmpty(report.Steps)
	for i, step := range steps {
		if step.Action == publish.Planned && !isDryRun {
			steps[i].Action = publish.Skipped
		}
	}

	return publishResult{
		Name:       report.Name,
		Version:    report.Version,
		Tag:        report.Tag,
		Prerelease: report.Prerelease,
		Steps:      steps,
		Findings:   orEmpty(append(report.Findings, build.Findings(failure)...)),
		Notes:      report.Notes,
	}
}
