package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/destination"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/publish"
)

func statusCommand(term *terminal.Terminal) *cobra.Command {
	a := &auditor{term: term}
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Check that users get what was released",
		Long: "Check that users get what was released. " +
			"It reads the release's record from its page, and compares each\n" +
			"destination with it. It needs only the description, and changes nothing.",
		Example: "  relgen status --minisign-key release.pub\n  relgen status --version 1.2.3 --only release",
		Args:    cobra.NoArgs,
		PreRunE: a.checkFlags,
		RunE:    markFailures(a.run),
	}

	flags := cmd.Flags()
	flags.StringVarP(&a.Description, "config", "c", descriptionFile, "read the description from `FILE`")
	flags.StringVar(&a.Version, "version", "", "check version `V`, and not the newest full release")
	flags.StringSliceVar(&a.Only, "only", nil, "check only these `DESTINATION,...` of the description")
	flags.BoolVar(&a.asJSON, "json", false, "print the result as JSON")
	flags.BoolVarP(&a.isQuiet, "quiet", "q", false, "print only warnings and errors")
	a.keyFlags = addKeyFlags(flags)

	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("only", completeList(destination.Names())))

	return cmd
}

type auditor struct {
	publish.StatusOptions
	term            *terminal.Terminal
	keyFlags        keyFlags
	asJSON, isQuiet bool
}

// statusResult is what --json prints.
type statusResult struct {
	Name     string               `json:"name"`
	Version  string               `json:"version"`
	Tag      string               `json:"tag"`
	OK       bool                 `json:"ok"`
	Steps    []publish.StatusStep `json:"steps"`
	Findings []build.Finding      `json:"findings"`
}

func (a *auditor) checkFlags(*cobra.Command, []string) (err error) {
	a.Keys, err = a.keyFlags.values()

	return errors.Join(err, checkOnly(a.Only, "destination", destination.Names()))
}

func (a *auditor) run(cmd *cobra.Command, _ []string) error {
	if !a.isQuiet {
		a.Waiting = func(note build.Finding) { a.term.Say(&note) }
	}

	report, err := publish.Status(cmd.Context(), a.StatusOptions)
	printFindings(a.term, report.Findings, a.isQuiet)

	if a.asJSON {
		return errors.Join(err, printJSON(cmd.OutOrStdout(), statusResult{
			Name:     report.Name,
			Version:  report.Version,
			Tag:      report.Tag,
			OK:       err == nil,
			Steps:    orEmpty(report.Steps),
			Findings: orEmpty(append(report.Findings, build.Findings(err)...)),
		}))
	}
	if a.isQuiet || len(report.Steps) == 0 {
		return err
	}

	faults := build.Findings(err)
	summary := terminal.Block(statusSummary(report, faults))
	if _, unwritten := io.WriteString(cmd.OutOrStdout(), summary); unwritten != nil {
		return unwritten
	}
	if err != nil {
		return finding.Failed.New("%s %s has %s", report.Name, report.Version, count(len(faults), "fault"))
	}

	return nil
}

// statesInOrder has the worst first.
var statesInOrder = []publish.State{
	publish.StateChanged, publish.StateMissing, publish.StateStale,
	publish.StateUnchecked, publish.StateOK, publish.StateSkipped,
}

// statusSummary has a line for each destination. Below it stand that one's faults, each with its way out.
func statusSummary(report *publish.StatusReport, faults []build.Finding) string {
	var destinations []string
	totals := map[string]map[publish.State]int{}
	for _, step := range report.Steps {
		if totals[step.Destination] == nil {
			destinations = append(destinations, step.Destination)
			totals[step.Destination] = map[publish.State]int{}
		}
		totals[step.Destination][step.State]++
	}

	verdict := "users get what was released"
	if hasGaps(report) {
		verdict = "all that could be checked is as it was released"
	}
	if len(faults) > 0 {
		verdict = "not all is well"
	}

	lines := []string{fmt.Sprintf("%s %s: %s", report.Name, report.Version, verdict)}
	for _, name := range destinations {
		lines = append(lines, fmt.Sprintf("  %-14s %s", name, listTotals(totals[name])))
		for _, fault := range faults {
			if message, isOwn := strings.CutPrefix(fault.Message, name+": "); isOwn {
				lines = append(lines, faultLines(message, fault.Hint)...)
			}
		}
	}

	for i, line := range lines {
		lines[i] = terminal.Line(line)
	}

	return strings.Join(lines, "\n") + "\n"
}

// hasGaps reports whether something was not checked.
func hasGaps(report *publish.StatusReport) bool {
	isUnchecked := func(s publish.StatusStep) bool { return s.State == publish.StateUnchecked }
	namesAGap := func(f build.Finding) bool { return f.Code == finding.Unchecked.Name }

	return slices.ContainsFunc(report.Steps, isUnchecked) || slices.ContainsFunc(report.Findings, namesAGap)
}

func listTotals(totals map[publish.State]int) string {
	var parts []string
	for _, state := range statesInOrder {
		if totals[state] > 0 {
			parts = append(parts, fmt.Sprint(totals[state], " ", state))
		}
	}

	return strings.Join(parts, ", ")
}

func faultLines(message, hint string) []string {
	if hint == "" {
		return []string{"    " + message}
	}

	return []string{"    " + message, "      hint: " + hint}
}
