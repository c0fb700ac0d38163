package main

import (
	"fmt"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/publish"
	"github.com/relgen/relgen/internal/publish/job"
)

// publishSummary has a line for each destination and action, or in a dry run for each item.
func publishSummary(report publish.Report, isDryRun, hasFailed bool) string {
	type group struct {
		destination string
		action      job.Action
	}
	var order []group
	groups := map[group][]job.Step{}
	totals := map[job.Action]int{}
	for _, step := range report.Steps {
		g := group{destination: step.Destination, action: step.Action}
		if groups[g] == nil {
			order = append(order, g)
		}
		groups[g] = append(groups[g], step)
		totals[step.Action]++
	}

	var out strings.Builder
	fmt.Fprintf(&out, "%s: %s\n", report.Record.Title(), outcome(totals, isDryRun, hasFailed))
	for _, g := range order {
		action := string(g.action)
		if g.action == job.Planned && !isDryRun {
			action = "remains"
		}

		steps := groups[g]
		if !isDryRun && len(steps) > 1 {
			steps = []job.Step{{Item: count(len(steps), "item"), URL: steps[len(steps)-1].URL}}
		}
		for _, step := range steps {
			line := fmt.Sprintf("  %-14s %-8s %s  %s", g.destination, action, step.Item, step.URL)
			out.WriteString(terminal.Line(strings.TrimRight(line, " ")) + "\n")
		}
	}

	return out.String()
}

func outcome(totals map[job.Action]int, isDryRun, hasFailed bool) string {
	sent := count(totals[job.Sent], "item")
	switch {
	case hasFailed && totals[job.Sent] == 0:
		return "not published"
	case hasFailed:
		return "sent " + sent + ", and is not finished; a second run goes on from here"
	case isDryRun:
		return "would send " + count(totals[job.Planned], "item")
	case totals[job.Sent] == 0:
		return "there was nothing left to send"
	}

	return "sent " + sent
}
