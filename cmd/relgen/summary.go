package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/internal/record"
	"github.com/relgen/relgen/internal/text"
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
			fmt.Fprintf(&out, "  %-17s %s\n", label, path)
			label = ""
		}
	}

	out.WriteString(lastingCommands(report))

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
	if n == 1 {
		return "1 " + noun
	}

	if strings.HasSuffix(noun, "sh") {
		return fmt.Sprintf("%d %ses", n, noun)
	}

	return fmt.Sprintf("%d %ss", n, noun)
}

// lastingCommands says how users can always install the latest release, for a README. Only the host's
// own release page has such an address.
func lastingCommands(report *emit.Report) (lines string) {
	r := report.Release
	repository := host.Parse(r.Repository, r.Host)
	folder, _ := r.DownloadURL() // without one, there is no script
	if repository.Host == nil || folder != repository.Downloads(host.Release{Name: r.Name, Version: r.Version, Tag: r.Tag}) {
		return ""
	}

	for _, o := range report.Outputs {
		switch address := build.URL(repository.LatestDownloads(), o.Path); o.Format {
		case "install-script":
			lines += "For a README: curl -fsSL " + text.Shell(address) + " | sh\n"
		case "powershell-script":
			lines += "For a README: " + text.RunFromWeb(address) + "\n"
		}
	}

	return lines
}
