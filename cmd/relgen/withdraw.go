package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/publish"
)

func withdrawCommand(term *terminal.Terminal) *cobra.Command {
	w := &withdrawer{term: term}
	cmd := &cobra.Command{
		Use:   "withdraw VERSION (--reason TEXT | --undo)",
		Short: "Keep new users from a bad release, and delete nothing",
		Long: "Keep new users from a bad release. Its page says why, and each pointer goes to the newest release that\n" +
			"is left. Nothing is deleted, so whoever has pinned it can still install it.",
		Example: "  relgen withdraw 1.3.0 --reason 'It loses settings.' --dry-run\n  relgen withdraw 1.3.0 --undo",
		Args:    cobra.ExactArgs(1),
		PreRunE: w.checkFlags,
		RunE:    markFailures(w.run),
	}

	flags := cmd.Flags()
	flags.StringVarP(&w.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&w.Reason, "reason", "", "tell users this `TEXT`, on the page and in npm's warning")
	flags.BoolVar(&w.Undo, "undo", false, "take the withdrawal back")
	flags.StringSliceVar(&w.Only, "only", nil, "serve only these `DESTINATION,...` of the description")
	flags.BoolVar(&w.DryRun, "dry-run", false, "read the destinations and show the plan; change nothing")
	flags.BoolVar(&w.asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&w.isQuiet, "quiet", "q", false, "print only warnings and errors")

	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", completeList(destination.Names())))

	return cmd
}

type withdrawer struct {
	publish.WithdrawOptions
	term            *terminal.Terminal
	asJSON, isQuiet bool
}

// withdrawResult is what --json prints.
type withdrawResult struct {
	publishResult
	Fallback string `json:"fallback"`
}

func (w *withdrawer) checkFlags(_ *cobra.Command, args []string) error {
	w.Version = args[0]
	if hasReason := strings.TrimSpace(w.Reason) != ""; hasReason == w.Undo {
		return errors.New("give either --reason or --undo")
	}

	return checkOnly(w.Only, "destination", destination.Names())
}

func (w *withdrawer) run(cmd *cobra.Command, _ []string) error {
	if !w.isQuiet {
		w.Waiting = func(note build.Finding) { w.term.Say(&note) }
	}
	if w.term.CanAsk() {
		w.LendTerminal = w.term.Lend
	}

	report, err := publish.Withdraw(cmd.Context(), w.WithdrawOptions)
	printFindings(w.term, report.Findings, w.isQuiet)

	if w.asJSON {
		result := withdrawResult{publishResult: resultOf(&report.Report, w.DryRun, err), Fallback: report.Fallback}

		return errors.Join(err, printJSON(cmd.OutOrStdout(), result))
	}
	if len(report.Steps) == 0 || (w.isQuiet && err == nil) {
		return err
	}

	_, unwritten := io.WriteString(cmd.OutOrStdout(), terminal.Block(w.summary(report, err != nil)))

	return errors.Join(err, unwritten)
}

// whoIsNotHelped ends the summary of a withdrawal.
const whoIsNotHelped = "This does not help those who have installed it, " +
	"or apt clients that have seen it on the release page.\n" +
	"They need a fix with a higher version.\n"

func (w *withdrawer) summary(report *publish.WithdrawReport, hasFailed bool) string {
	title := report.Name + " " + report.Version
	summary := fmt.Sprintf("%s: %s\n", title, w.outcome(report, hasFailed)) + stepLines(report.Steps, w.DryRun, false)
	if w.Undo {
		return summary
	}

	return summary + whoIsNotHelped
}

func (w *withdrawer) outcome(report *publish.WithdrawReport, hasFailed bool) string {
	if hasFailed {
		return "not finished; a second run goes on from here"
	}

	outcome := "withdrawn"
	if w.Undo {
		outcome = "restored"
	}
	if w.DryRun {
		outcome = "would be " + outcome
	}

	if report.Fallback == "" {
		outcome += ", and no full release is left"
	} else {
		outcome += ", and the newest release is " + report.Fallback
	}

	manual := 0
	for _, step := range report.Steps {
		if step.Action == publish.Manual {
			manual++
		}
	}
	if manual > 0 {
		outcome += "; left for you: " + count(manual, "step")
	}

	return outcome
}
