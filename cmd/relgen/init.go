package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/templates"
	"github.com/spf13/cobra"
)

func initCommand(term *terminal.Terminal) *cobra.Command {
	var dist string
	var force bool
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write a relgen.yaml that fits this project",
		Long: "Write a relgen.yaml from the built files, the git remote, go.mod, Cargo.toml, package.json\n" +
			"or CMakeLists.txt, and the keys of \"relgen keygen\" in this folder.",
		Example: "  relgen init\n  relgen init --dist build/packages --force",
		Args:    cobra.NoArgs,
		RunE: work(func(cmd *cobra.Command, _ []string) error {
			if exists(descriptionFile) && !force {
				return finding.Collision.New("%s exists", descriptionFile).
					WithHint("pass --force to replace it")
			}
			p, doubts, err := project.Discover(cmd.Context(), dist)
			if err != nil {
				return err
			}
			text, err := templates.Starter(p)
			if err == nil {
				err = os.WriteFile(descriptionFile, text, 0o666)
			}
			if err != nil {
				return err
			}
			for _, doubt := range doubts {
				term.Note(doubt)
			}
			next := "relgen emit"
			if cmp.Or(p.OpenPGPKey, p.MinisignKey) == "" {
				next = "relgen keygen minisign --out release >> " + descriptionFile + "\n  " + next
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s for %s, with %s. Next:\n  %s\n", descriptionFile, terminal.Line(p.Name), strings.Join(p.Formats, ", "), next)
			return err
		}),
	}
	cmd.Flags().StringVar(&dist, "dist", "", "the built files are in `DIR` (default dist)")
	cmd.Flags().BoolVar(&force, "force", false, "replace an existing relgen.yaml")
	return cmd
}
