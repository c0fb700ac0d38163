package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/sign"
)

// summary shows a few outputs of each format, or in a dry run all.
func summary(report *emit.Report, dryRun bool) string {
	r := report.Release

	var out strings.Builder
	wrote := "wrote"
	signed := "Signed by"
	if dryRun {
		wrote = "would write"
		signed = "Would be signed by"
		out.WriteString(fileTable(r.Files) + "\n")
	}

	title := strings.TrimSpace(r.Name + " " + r.Version)
	outputs := count(len(report.Outputs), "file")
	fmt.Fprintf(&out, "%s: %s %s to %s, for %s\n", title, wrote, outputs, r.Out, count(len(r.Files), "built file"))

	for _, format := range append(emit.Formats(), record.BuiltFormat, record.Format) {
		label := format
		for _, path := range shownPaths(report.Outputs, format, dryRun) {
			fmt.Fprintf(&out, "  %-15s %s\n", label, path)
			label = ""
		}
	}

	for _, signer := range report.Signers {
		fmt.Fprintln(&out, signed, terminal.Line(signer))
	}
	if len(report.Signers) == 0 {
		out.WriteString("Left unsigned\n")
	}

	return out.String()
}

func shownPaths(outputs []emit.Output, format string, all bool) []string {
	const few = 4

	var paths []string
	for _, o := range outputs {
		if o.Format == format && (all || format == record.BuiltFormat || !isSignature(o.Path)) {
			paths = append(paths, o.Path)
		}
	}
	if all {
		return paths
	}

	return shorten(paths, few)
}

func isSignature(path string) bool {
	return slices.ContainsFunc(sign.Kinds(), func(kind sign.Kind) bool {
		return strings.HasSuffix(path, kind.Extension)
	})
}

// shorten replaces the end of a long list with a count.
func shorten(list []string, most int) []string {
	if len(list) <= most {
		return list
	}
	return append(slices.Clone(list[:most-1]), fmt.Sprintf("and %d more", len(list)-most+1))
}

func count(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "sh"):
		noun += "es"
	default:
		noun += "s"
	}

	return fmt.Sprintf("%d %s", n, noun)
}
