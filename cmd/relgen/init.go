package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/cmd/relgen/internal/project"
	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/internal/host"
	"github.com/relgen/relgen/templates"
)

func initCommand(term *terminal.Terminal) *cobra.Command {
	i := &initializer{term: term}
	cmd := &cobra.Command{
		Use:   "init",
		Short: "Write a relgen.yaml that fits this project",
		Long: "Write a relgen.yaml from the built files, the git remote, go.mod, Cargo.toml, package.json,\n" +
			"CMakeLists.txt, build.lua, .goreleaser.yaml, dist-workspace.toml or LICENSE,\n" +
			"and the keys of \"relgen keygen\" in this folder.",
		Example: "  relgen init --workflow --action OWNER/REPO@REF\n  relgen init --dist build/packages --force",
		Args:    cobra.NoArgs,
		PreRunE: i.checkFlags,
		RunE:    markFailures(i.run),
	}

	cmd.Flags().StringVar(&i.dist, "dist", "", "the built files are in `DIR` (default dist)")
	cmd.Flags().BoolVar(&i.force, "force", false, "replace an existing relgen.yaml")
	cmd.Flags().BoolVar(&i.withWorkflow, "workflow", false, "also write "+project.WorkflowFile+", if there is none")
	cmd.Flags().StringVar(&i.action, "action", "", "the workflow takes relgen's action from `OWNER/REPO@REF`")

	return cmd
}

type initializer struct {
	term                *terminal.Terminal
	dist, action        string
	force, withWorkflow bool
}

func (i *initializer) checkFlags(cmd *cobra.Command, _ []string) error {
	if !cmd.Flags().Changed("action") {
		return nil
	}
	if !i.withWorkflow {
		return errors.New("--action needs --workflow")
	}

	return project.CheckAction(i.action)
}

func (i *initializer) run(cmd *cobra.Command, _ []string) error {
	needsWorkflow := i.withWorkflow && !exists(project.WorkflowFile)
	needsDescription := i.force || !exists(descriptionFile)
	if !needsDescription && !needsWorkflow {
		return finding.Collision.New("%s exists", descriptionFile).WithHint("pass --force to replace it")
	}

	if needsDescription {
		if err := i.writeDescription(cmd); err != nil {
			return err
		}
	}

	if needsWorkflow {
		return i.writeWorkflow(cmd)
	}
	if i.withWorkflow {
		i.term.Say(finding.ForeignFile.New("%s exists, and stays as it is", project.WorkflowFile))
	}

	return nil
}

func (i *initializer) writeDescription(cmd *cobra.Command) error {
	p, doubts, err := project.Discover(cmd.Context(), i.dist)
	if err != nil {
		return err
	}

	if i.withWorkflow {
		if err := project.CheckWorkflowHost(host.Parse(p.Repository, "")); err != nil {
			return err
		}
	}

	p.KeysInVariables = i.withWorkflow
	text, err := templates.Starter(p)
	if err != nil {
		return err
	}
	if err := os.WriteFile(descriptionFile, text, 0o666); err != nil {
		return err
	}
	i.term.SayAll(doubts)

	next := append(p.KeygenCommands(), "relgen emit")
	if i.withWorkflow {
		next = []string{"relgen emit --dry-run"}
	}

	message := fmt.Sprintf("Wrote %s for %s, with %s. Next:\n", descriptionFile, p.Name, strings.Join(p.Formats, ", "))
	_, err = io.WriteString(cmd.OutOrStdout(), terminal.Block(message+"  "+strings.Join(next, "\n  ")+"\n"))

	return err
}

func (i *initializer) writeWorkflow(cmd *cobra.Command) error {
	text, notes, err := project.Workflow(cmd.Context(), descriptionFile, i.action)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(project.WorkflowFile), 0o777); err != nil {
		return err
	}
	if err := create(project.WorkflowFile, text, 0o666); err != nil {
		return err
	}
	i.term.SayAll(notes)

	const message = "Wrote %s. Put your own build in place of \"make dist\", store the secrets that it names, and push a tag.\n"
	_, err = fmt.Fprintf(cmd.OutOrStdout(), message, project.WorkflowFile)

	return err
}
