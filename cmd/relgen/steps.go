package main

import (
	"fmt"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/publish"
)

func publishSummary(report *publish.Report, isDryRun, hasFailed bool) string {
	totals := map[publish.Action]int{}
	for _, step := range report.Steps {
		totals[step.Action]++
	}

	title := strings.TrimSpace(report.Name + " " + report.Version)

	return title + ": " + outcome(totals, isDryRun, hasFailed) + "\n" + stepLines(report.Steps, isDryRun, !isDryRun)
}

// stepLines has a line for each item, or if they are folded for each destination and action.
func stepLines(all []publish.Step, isDryRun, areFolded bool) string {
	type group struct {
		destination string
		action      publish.Action
	}
	var order []group
	groups := map[group][]publish.Step{}
	for _, step := range all {
		g := group{destination: step.Destination, action: step.Action}
		if groups[g] == nil {
			order = append(order, g)
		}
		groups[g] = append(groups[g], step)
	}

	var out strings.Builder
	for _, g := range order {
		action := string(g.action)
		if g.action == publish.Planned && !isDryRun {
			action = "remains"
		}

		steps := groups[g]
		if areFolded && len(steps) > 1 {
			steps = []publish.Step{{Item: count(len(steps), "item"), URL: steps[len(steps)-1].URL}}
		}
		for _, step := range steps {
			line := fmt.Sprintf("  %-14s %-8s %s  %s", g.destination, action, step.Item, step.URL)
			out.WriteString(terminal.Line(strings.TrimRight(line, " ")) + "\n")
		}
	}

	return out.String()
}

func outcome(totals map[publish.Action]int, isDryRun, hasFailed bool) string {
	sent := count(totals[publish.Sent], "item")
	switch {
	case hasFailed && totals[publish.Sent] == 0:
		return "not published"
	case hasFailed:
		return "sent " + sent + ", and is not finished; a second run goes on from here"
	case isDryRun:
		return "would send " + count(totals[publish.Planned], "item")
	case totals[publish.Sent] == 0:
		return "there was nothing left to send"
	}

	return "sent " + sent
}

// notesPreview shows the text of the release page, if there is any.
func notesPreview(notes string) string {
	if notes == "" {
		return ""
	}

	var out strings.Builder
	out.WriteString("\nThe text of the release page:\n\n")
	for line := range strings.Lines(strings.ReplaceAll(notes, "\t", "    ")) {
		out.WriteString(strings.TrimRight("  "+line, " \n") + "\n")
	}

	return out.String()
}
