package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/templates"
)

func initCommand(term *terminal.Terminal) *cobra.Command {
	i := &initializer{term: term}
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write a relgen.yaml that fits this project",
		Long: "Write a relgen.yaml from the built files, the git remote, go.mod, Cargo.toml, package.json,\n" +
			"CMakeLists.txt, build.lua or LICENSE, and the keys of \"relgen keygen\" in this folder.",
		Example: "  relgen init\n  relgen init --dist build/packages --force",
		Args:    cobra.NoArgs,
		RunE:    markFailures(i.run),
	}

	cmd.Flags().StringVar(&i.dist, "dist", "", "the built files are in `DIR` (default dist)")
	cmd.Flags().BoolVar(&i.force, "force", false, "replace an existing relgen.yaml")

	return cmd
}

type initializer struct {
	term  *terminal.Terminal
	dist  string
	force bool
}

func (i *initializer) run(cmd *cobra.Command, _ []string) error {
	if exists(descriptionFile) && !i.force {
		return finding.Collision.New("%s exists", descriptionFile).WithHint("pass --force to replace it")
	}

	p, doubts, err := project.Discover(cmd.Context(), i.dist)
	if err != nil {
		return err
	}

	text, err := templates.Starter(p)
	if err != nil {
		return err
	}
	if err := os.WriteFile(descriptionFile, text, 0o666); err != nil {
		return err
	}

	i.term.SayAll(doubts)

	message := fmt.Sprintf("Wrote %s for %s, with %s. Next:\n", descriptionFile, p.Name, strings.Join(p.Formats, ", "))
	for _, command := range p.KeygenCommands() {
		message += "  " + command + "\n"
	}
	_, err = io.WriteString(cmd.OutOrStdout(), terminal.Block(message+"  relgen emit\n"))

	return err
}
