package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
)

func verifyCommand(term *terminal.Terminal) *cobra.Command {
	v := &verifier{term: term}
	cmd := &cobra.Command{
		Use:   "verify [DIR | FILE...]",
		Short: "Check a release, or single downloads, against hashes and signatures",
		Example: "  relgen verify dist --minisign-key release.pub\n" +
			"  relgen verify ~/Downloads/hello-1.2.3.tar.gz --openpgp-key publisher.asc",
		PreRunE: func(_ *cobra.Command, args []string) (err error) {
			v.Keys, err = v.keyFlags.values()

			return errors.Join(v.readArguments(args), err)
		},
		RunE: markFailures(v.run),
	}

	flags := cmd.Flags()
	flags.StringVar(&v.Dist, "dist", "", "look for the built files in `DIR` too")
	flags.BoolVar(&v.IgnoreMissing, "ignore-missing", false, "pass over named files that are not there")
	flags.BoolVar(&v.asJSON, "json", false, "print the result as JSON")
	v.keyFlags = addKeyFlags(flags)

	return cmd
}

type verifier struct {
	emit.VerifyOptions
	term     *terminal.Terminal
	keyFlags keyFlags
	asJSON   bool
}

func (v *verifier) readArguments(args []string) error {
	if len(args) == 0 {
		return nil
	}

	isFolder := func(arg string) bool {
		info, err := os.Stat(arg)

		return err == nil && info.IsDir()
	}

	switch {
	case len(args) == 1 && (isFolder(args[0]) || !exists(args[0])):
		v.Dir = args[0]
	case slices.ContainsFunc(args, isFolder):
		return errors.New("verify takes one folder, or else files")
	case v.Dist != "":
		return errors.New("--dist goes with a folder; files are checked by what lies beside them")
	default:
		v.Files = args
	}

	return nil
}

func (v *verifier) run(cmd *cobra.Command, _ []string) error {
	v.Progress = v.term.Progress

	verdict, err := emit.Verify(cmd.Context(), v.VerifyOptions)
	if err != nil {
		return err
	}

	v.term.Close()
	if v.asJSON {
		err = printJSON(cmd.OutOrStdout(), verdict)
	} else if verdict.OK {
		_, err = io.WriteString(cmd.OutOrStdout(), verdictText(verdict))
	}

	for _, f := range verdict.Findings {
		f.Message = terminal.Line(f.Message)
		f.Hint = terminal.Line(f.Hint)
		v.term.Say(&f)
	}

	return errors.Join(err, v.failures(verdict))
}

func (v *verifier) failures(verdict *emit.Verdict) error {
	var errs []error
	for _, f := range verdict.Failures {
		errs = append(errs, finding.NotVerified.New("%s", terminal.Line(f.File+": "+f.Problem)))
	}

	if !verdict.OK && !v.IgnoreMissing && len(verdict.Missing) > 0 {
		errs = append(errs, finding.NotVerified.New("%s missing", count(len(verdict.Missing), "file")).
			WithHint("name the folder of the built files with --dist, or name the files that you have downloaded"))
	}

	return errors.Join(errs...)
}

func verdictText(v *emit.Verdict) string {
	lines := []string{fmt.Sprintf("OK: %s in %s", count(v.Hashes, "hash"), count(len(v.Manifests), "manifest"))}
	if len(v.Missing) > 0 {
		lines[0] += ", without " + count(len(v.Missing), "missing file")
	}

	if len(v.Keys) == 0 {
		lines[0] += "; signatures not checked"
	} else {
		lines = append(lines, count(v.Signatures, "good signature")+" by "+strings.Join(v.Keys, " and "))
	}

	for _, name := range v.Verified {
		lines = append(lines, "  verified   "+name)
	}

	for _, name := range v.Uncovered {
		lines = append(lines, "  uncovered  "+name)
	}

	if len(v.Uncovered) > 0 {
		lines = append(lines, "Nothing vouches for the "+count(len(v.Uncovered), "uncovered file")+".")
	}

	var text strings.Builder
	for _, line := range lines {
		text.WriteString(terminal.Line(line) + "\n")
	}

	return text.String()
}
