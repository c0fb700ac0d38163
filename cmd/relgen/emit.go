package main

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
)

func emitCommand(term *terminal.Terminal) *cobra.Command {
	e := &emitter{term: term}
	cmd := &cobra.Command{
		Use:     "emit",
		Short:   "Hash the built files, write the formats and sign them",
		Example: "  relgen emit\n  relgen emit --version 1.2.3 --only checksums,xpm --dry-run",
		Args:    cobra.NoArgs,
		PreRunE: e.checkFlags,
		RunE:    markFailures(e.run),
	}

	flags := cmd.Flags()
	flags.StringVarP(&e.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&e.Dist, "dist", "", "take the built files from `DIR`")
	flags.StringVar(&e.Out, "out", "", "write to `DIR`")
	flags.StringVar(&e.Version, "version", "", "publish as version `V`")
	flags.StringVar(&e.Tag, "tag", "", "link to the release with the git tag `T`")
	flags.StringVar(&e.Date, "date", "", "publish with the date `YYYY-MM-DD`")
	flags.StringSliceVar(&e.Only, "only", nil, "write only these `FORMAT,...` of the description")
	flags.BoolVar(&e.NoSign, "no-sign", false, "do not sign")
	flags.BoolVar(&e.DryRun, "dry-run", false, "show the files and the planned outputs; needs no key")
	flags.BoolVar(&e.Strict, "strict", false, "fail on a warning")
	flags.IntVar(&e.Jobs, "jobs", 0, "use `N` workers (default: one per core)")
	flags.BoolVar(&e.asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&e.quiet, "quiet", "q", false, "print only warnings and errors")

	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", completeList(emit.Formats())))
	cobra.CheckErr(cmd.MarkFlagDirname("dist"))
	cobra.CheckErr(cmd.MarkFlagDirname("out"))

	return cmd
}

type emitter struct {
	emit.Options
	term          *terminal.Terminal
	asJSON, quiet bool
}

// emitResult is what --json prints.
type emitResult struct {
	Name       string          `json:"name"`
	Version    string          `json:"version"`
	Tag        string          `json:"tag"`
	Prerelease bool            `json:"prerelease"`
	Outputs    []emit.Output   `json:"outputs"`
	Assets     []string        `json:"assets"`
	Record     []string        `json:"record"`
	Warnings   []string        `json:"warnings"`
	Findings   []build.Finding `json:"findings"`
}

// checkFlags refuses wrong values of the flags, and puts the names of formats in
// lower case.
func (e *emitter) checkFlags(cmd *cobra.Command, _ []string) error {
	if cmd.Flags().Changed("jobs") && e.Jobs < 1 {
		return errors.New("--jobs takes a number from 1 up")
	}

	return checkOnly(e.Only, "format", emit.Formats())
}

func (e *emitter) run(cmd *cobra.Command, _ []string) error {
	e.Waiting = func() { e.term.Say(finding.Waiting.New("waiting for another run of relgen on the same folder")) }
	if !e.quiet {
		e.Progress = e.term.Progress
	}
	if e.term.CanAsk() {
		e.Prompt = e.term.Ask
	}

	report, err := emit.Run(cmd.Context(), e.Options)
	e.term.Close()
	// After an error, what was left out may be its cause.
	shown := report.Findings
	if err == nil {
		shown = slices.DeleteFunc(slices.Clone(shown), finding.IsObvious)
	}

	printFindings(e.term, shown, e.quiet)

	switch {
	case err != nil:
		return err
	case e.asJSON:
		return printJSON(cmd.OutOrStdout(), emitResult{
			Name:       report.Release.Name,
			Version:    report.Release.Version,
			Tag:        report.Release.Tag,
			Prerelease: report.Release.Prerelease,
			Outputs:    report.Outputs,
			Assets:     report.Assets,
			Record:     report.Record,
			Warnings:   orEmpty(report.Warnings),
			Findings:   orEmpty(report.Findings),
		})
	case e.quiet:
		return nil
	}

	_, err = io.WriteString(cmd.OutOrStdout(), terminal.Block(summary(report, e.DryRun)))

	return err
}
