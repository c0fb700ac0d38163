package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/relgen/relgen/build"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/spf13/cobra"
)

type scannedFile struct {
	Name     string   `json:"name"`
	Size     int64    `json:"size"`
	Class    string   `json:"class"`
	OS       string   `json:"os"`
	Arch     []string `json:"arch"`
	Libc     string   `json:"libc"`
	Variant  string   `json:"variant"`
	MacOSMin string   `json:"macos_min"`
}

func scanCommand(term *terminal.Terminal) *cobra.Command {
	var o build.Options
	var namesOnly, asJSON bool
	cmd := &cobra.Command{
		Use:     "scan [DIR]",
		Short:   "Show the platform and class that relgen finds for each built file",
		Long:    "Show the platform and class that relgen finds for each built file.\nIt follows relgen.yaml if there is one.",
		Example: "  relgen scan\n  relgen scan build/packages --name hello --names-only --json",
		Args:    cobra.MaximumNArgs(1), ValidArgsFunction: completeFolders,
		RunE: work(func(cmd *cobra.Command, args []string) error {
			if o.Description == "" && exists(descriptionFile) {
				o.Description = descriptionFile
			}
			if len(args) > 0 {
				o.Dist = args[0]
			} else if o.Description == "" && !exists("dist") {
				o.Dist = "."
			}
			r, err := emit.Scan(cmd.Context(), o, namesOnly, term.Progress)
			if err != nil {
				return err
			}
			for _, warning := range r.Warnings {
				term.Warn(warning)
			}
			if len(r.Files) == 0 {
				term.Note(r.NeedFiles().Error())
			}
			if !asJSON {
				_, err := io.WriteString(cmd.OutOrStdout(), fileTable(r.Files))
				return err
			}
			files := []scannedFile{}
			for _, f := range r.Files {
				files = append(files, scannedFile{f.Name, f.Size, f.Class, f.OS, append([]string{}, f.Arch...), f.Libc, f.Variant, f.MacOSMin})
			}
			return printJSON(cmd.OutOrStdout(), map[string][]scannedFile{"files": files})
		}),
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.Description, "config", "c", "", "read the description from `FILE`")
	flags.StringVar(&o.Name, "name", "", "take the project's `NAME` out of the file names")
	flags.StringVar(&o.Version, "version", "", "take the version `V` out of the file names")
	flags.BoolVar(&namesOnly, "names-only", false, "open no built file")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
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
	fmt.Fprintln(table, "FILE\tCLASS\tOS\tARCH\tDETAILS\tPROGRAMS")
	for _, f := range files {
		details, programs := strings.Fields(f.Variant+" "+f.Libc), []string{}
		if f.MacOSMin != "" {
			details = append(details, "macOS "+f.MacOSMin+"+")
		}
		for _, p := range cmp.Or(f.Contents, &build.Contents{}).Programs {
			if p.Command && f.OS != "source" {
				programs = append(programs, cmp.Or(p.Path, p.Name))
			}
		}
		if len(programs) > 3 {
			programs = append(programs[:2], fmt.Sprintf("and %d more", len(programs)-2))
		}
		cells := []string{f.Name, f.Class, f.OS, strings.Join(f.Arch, ","), strings.Join(details, ", "), strings.Join(programs, ", ")}
		for i, cell := range cells {
			cells[i] = terminal.Line(cmp.Or(cell, "-"))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	_ = table.Flush() // a builder never fails
	return out.String()
}
