package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/sign"
	"github.com/spf13/cobra"
)

func emitCommand(term *terminal.Terminal) *cobra.Command {
	var o emit.Options
	var asJSON, quiet bool
	cmd := &cobra.Command{
		Use:     "emit",
		Short:   "Hash the built files, write the formats and sign them",
		Example: "  relgen emit\n  relgen emit --version 1.2.3 --only checksums,xpm --dry-run",
		Args:    cobra.NoArgs,
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("jobs") && o.Jobs < 1 {
				return errors.New("--jobs takes a number from 1 up")
			}
			return checkFormats(o.Only)
		},
		RunE: work(func(cmd *cobra.Command, _ []string) error {
			o.Waiting = func() { term.Note("waiting for another run of relgen on the same folder") }
			if !quiet {
				o.Progress = term.Progress
			}
			if term.CanAsk() {
				o.Prompt = term.Ask
			}
			report, err := emit.Run(cmd.Context(), o)
			term.Close()
			tell(term, report, o, quiet, err == nil)
			switch {
			case err != nil:
				return err
			case asJSON:
				return printJSON(cmd.OutOrStdout(), struct {
					Name     string        `json:"name"`
					Version  string        `json:"version"`
					Outputs  []emit.Output `json:"outputs"`
					Warnings []string      `json:"warnings"`
				}{report.Release.Name, report.Release.Version, report.Outputs, append([]string{}, report.Warnings...)})
			case !quiet:
				return summarize(cmd.OutOrStdout(), report, o.DryRun)
			}
			return nil
		}),
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&o.Dist, "dist", "", "take the built files from `DIR`")
	flags.StringVar(&o.Out, "out", "", "write to `DIR`")
	flags.StringVar(&o.Version, "version", "", "publish as version `V`")
	flags.StringVar(&o.Date, "date", "", "publish with the date `YYYY-MM-DD`")
	flags.StringSliceVar(&o.Only, "only", nil, "write only these `FORMAT,...` of the description")
	flags.BoolVar(&o.NoSign, "no-sign", false, "do not sign")
	flags.BoolVar(&o.DryRun, "dry-run", false, "show the files and the planned outputs; needs no key")
	flags.BoolVar(&o.Strict, "strict", false, "fail on a warning")
	flags.IntVar(&o.Jobs, "jobs", 0, "use `N` workers (default: one per core)")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&quiet, "quiet", "q", false, "print only warnings and errors")
	cobra.CheckErr(errors.Join(cmd.RegisterFlagCompletionFunc("only", completeFormats), cmd.MarkFlagDirname("dist"), cmd.MarkFlagDirname("out")))
	return cmd
}

// checkFormats also tidies the names.
func checkFormats(names []string) error {
	for i, name := range names {
		if names[i] = strings.ToLower(strings.TrimSpace(name)); !slices.Contains(emit.Formats(), names[i]) {
			return fmt.Errorf("--only: unknown format %q; the formats are %s", name, strings.Join(emit.Formats(), ", "))
		}
	}
	return nil
}

func completeFormats(_ *cobra.Command, _ []string, typed string) (choices []string, _ cobra.ShellCompDirective) {
	before := typed[:strings.LastIndex(typed, ",")+1]
	for _, name := range emit.Formats() {
		if !slices.Contains(strings.Split(before, ","), name) && strings.HasPrefix(before+name, typed) {
			choices = append(choices, before+name)
		}
	}
	return choices, cobra.ShellCompDirectiveNoFileComp
}

func tell(term *terminal.Terminal, report *emit.Report, o emit.Options, quiet, succeeded bool) {
	notes := report.Notes
	switch {
	case quiet:
		notes = nil
	case succeeded && o.NoSign:
		notes = append(notes, "the release is unsigned, as --no-sign asks")
	case succeeded && len(report.Signers) == 0:
		notes = append(notes, "the release is unsigned: the description has no \"sign\" section, for which \"relgen keygen\" makes a key")
	}
	for _, note := range notes {
		term.Note(note)
	}
	for _, warning := range report.Warnings {
		term.Warn(warning)
	}
}

// summarize shows a few outputs of each format, or in a dry run all.
func summarize(w io.Writer, report *emit.Report, dryRun bool) error {
	const few = 4
	r := report.Release
	var out strings.Builder
	wrote, signed := "wrote", "Signed by"
	if dryRun {
		wrote, signed = "would write", "Would be signed by"
		out.WriteString(fileTable(r.Files) + "\n")
	}
	fmt.Fprintf(&out, "%s: %s %s to %s, for %s\n", strings.TrimSpace(r.Name+" "+r.Version), wrote, count(len(report.Outputs), "file"), r.Out, count(len(r.Files), "built file"))
	for _, name := range append(emit.Formats(), "artifacts") {
		var paths []string
		for _, o := range report.Outputs {
			isSignature := strings.HasSuffix(o.Path, sign.OpenPGPExtension) || strings.HasSuffix(o.Path, sign.MinisignExtension)
			if o.Format == name && (dryRun || !isSignature || name == "artifacts") {
				paths = append(paths, o.Path)
			}
		}
		if len(paths) > few && !dryRun {
			paths = append(paths[:few-1], fmt.Sprintf("and %d more", len(paths)-few+1))
		}
		for _, path := range paths {
			fmt.Fprintf(&out, "  %-15s %s\n", name, path)
			name = ""
		}
	}
	for _, signer := range report.Signers {
		fmt.Fprintln(&out, signed, terminal.Line(signer))
	}
	if len(report.Signers) == 0 {
		out.WriteString("Left unsigned\n")
	}
	_, err := io.WriteString(w, terminal.Block(out.String()))
	return err
}
