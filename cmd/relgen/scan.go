package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/outside"
	"github.com/relgen/relgen/internal/trait"
)

func scanCommand(term *terminal.Terminal) *cobra.Command {
	s := &scanner{term: term}
	cmd := &cobra.Command{
		Use:   "scan [DIR]",
		Short: "Show the platform and class that relgen finds for each built file",
		Long: "Show the platform and class that relgen finds for each built file.\n" +
			"It follows relgen.yaml if there is one.",
		Example:           "  relgen scan\n  relgen scan build/packages --name hello --names-only --json",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeFolders,
		RunE:              markFailures(s.run),
	}

	flags := cmd.Flags()
	flags.StringVarP(&s.Description, "config", "c", "", "read the description from `FILE`")
	flags.StringVar(&s.Name, "name", "", "take the project's `NAME` out of the file names")
	flags.StringVar(&s.Version, "version", "", "take the version `V` out of the file names")
	flags.BoolVar(&s.namesOnly, "names-only", false, "open no built file")
	flags.BoolVar(&s.asJSON, "json", false, "print the result as JSON")

	return cmd
}

type scanner struct {
	build.Options
	term              *terminal.Terminal
	namesOnly, asJSON bool
}

// scanResult is what --json prints.
type scanResult struct {
	Files []scannedFile `json:"files"`
}

type scannedFile struct {
	Name      string   `json:"name"`
	Size      int64    `json:"size"`
	Class     string   `json:"class"`
	OS        string   `json:"os"`
	Arch      []string `json:"arch"`
	Libc      string   `json:"libc"`
	Variant   string   `json:"variant"`
	MacOSMin  string   `json:"macos_min"`
	GlibcMin  string   `json:"glibc_min"`
	Libraries []string `json:"libraries"`
	Reason    string   `json:"reason"`
	Edition   string   `json:"edition"`
}

func (s *scanner) run(cmd *cobra.Command, args []string) error {
	if s.Description == "" && exists(descriptionFile) {
		s.Description = descriptionFile
	}
	if len(args) > 0 {
		s.Dist = args[0]
	} else if s.Description == "" && !exists("dist") {
		s.Dist = "."
	}

	r, err := emit.Scan(cmd.Context(), s.Options, s.namesOnly, s.term.Progress)
	if r == nil {
		return err
	}

	s.term.SayAll(r.Findings)
	if len(r.Files) == 0 && err == nil {
		s.term.Say(finding.EmptyDist.New("%w", r.NeedFiles()))
	}

	return errors.Join(err, s.print(cmd.OutOrStdout(), r.Files))
}

func (s *scanner) print(w io.Writer, files []build.File) error {
	if !s.asJSON {
		_, err := io.WriteString(w, terminal.Block(fileTable(files)))
		return err
	}

	result := scanResult{Files: []scannedFile{}}
	for _, f := range files {
		result.Files = append(result.Files, scannedFile{
			Name:      f.Name,
			Size:      f.Size,
			Class:     f.Class,
			OS:        f.OS,
			Arch:      orEmpty(f.Arch),
			Libc:      f.Libc,
			Variant:   f.Variant,
			Edition:   f.Edition,
			MacOSMin:  f.MacOSMin,
			GlibcMin:  f.GlibcMin,
			Libraries: orEmpty(f.Libraries),
			Reason:    reason(f),
		})
	}

	return printJSON(w, result)
}

func completeFolders(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func fileTable(files []build.File) string {
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "FILE\tCLASS\tOS\tARCH\tDETAILS\tPROGRAMS\tWHY")

	for _, f := range files {
		cells := []string{f.Name, f.Class, f.OS, strings.Join(f.Arch, ","), details(f), commands(f), reason(f)}
		for i, cell := range cells {
			cells[i] = terminal.Line(cmp.Or(cell, "-"))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	_ = table.Flush() // a builder never fails

	return out.String()
}

func reason(f build.File) string { return cmp.Or(f.Evidence.Doubt, f.Evidence.Reason) }

func details(f build.File) string {
	libc := f.Libc
	if f.GlibcMin != "" {
		libc = "glibc " + f.GlibcMin + "+"
	}

	words := slices.DeleteFunc([]string{f.Edition, f.Variant, libc}, func(word string) bool { return word == "" })
	if len(f.Libraries) > 0 {
		words = append(words, "own libraries")
	}
	for _, needed := range outside.Packages(f.System) {
		words = append(words, "needs "+needed.String())
	}
	if f.MacOSMin != "" {
		words = append(words, "macOS "+f.MacOSMin+"+")
	}

	return strings.Join(words, ", ")
}

func commands(f build.File) string {
	if f.Contents == nil || f.OS == trait.Source {
		return ""
	}

	var paths []string
	for _, p := range f.Contents.Programs {
		if p.Command {
			paths = append(paths, cmp.Or(p.Path, p.Name))
		}
	}

	return strings.Join(shorten(paths, 3), ", ")
}
