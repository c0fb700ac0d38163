package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
	"github.com/relgen/relgen/sign"
)

func verifyCommand(term *terminal.Terminal) *cobra.Command {
	v := &verifier{term: term, keys: map[string]*string{}}
	cmd := &cobra.Command{
		Use:   "verify [DIR]",
		Short: "Check a release's manifests, hashes and signatures",
		Example: "  relgen verify dist --minisign-key release.pub\n" +
			"  relgen verify ~/Downloads --openpgp-key publisher.asc --ignore-missing",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeFolders,
		PreRunE:           v.readKeyFlags,
		RunE:              work(v.run),
	}

	flags := cmd.Flags()
	flags.StringVar(&v.Dist, "dist", "", "look for the built files in `DIR` too")
	flags.BoolVar(&v.IgnoreMissing, "ignore-missing", false, "pass over named files that are not there")
	flags.BoolVar(&v.asJSON, "json", false, "print the result as JSON")
	for _, kind := range sign.Kinds() {
		if kind.Verifier != nil {
			usage := "require signatures by this " + kind.Title + " public key, given as `FILE|KEY`"
			v.keys[kind.Name] = flags.String(kind.Name+"-key", "", usage)
		}
	}

	return cmd
}

type verifier struct {
	emit.VerifyOptions
	term   *terminal.Terminal
	keys   map[string]*string // by the signer's name
	asJSON bool
}

func (v *verifier) readKeyFlags(cmd *cobra.Command, _ []string) error {
	v.Keys = map[string][]string{}
	for signer, key := range v.keys {
		// An unset variable in a pipeline must not turn the check off.
		if cmd.Flag(signer+"-key").Changed && *key == "" {
			return fmt.Errorf("--%s-key is empty", signer)
		}
		v.Keys[signer] = []string{*key}
	}

	return nil
}

func (v *verifier) run(cmd *cobra.Command, args []string) error {
	v.Dir = strings.Join(args, "")
	v.Progress = v.term.Progress

	verdict, err := emit.Verify(cmd.Context(), v.VerifyOptions)
	if err != nil {
		return err
	}

	if v.asJSON {
		err = printJSON(cmd.OutOrStdout(), verdict)
	} else if verdict.OK {
		_, err = io.WriteString(cmd.OutOrStdout(), verdictText(verdict))
	}

	if len(verdict.Keys) == 0 {
		v.term.Say(finding.UncheckedSignatures.
			New("signatures were not checked; pass %s to check who published this", v.keyFlags()))
	}

	return errors.Join(err, v.failures(verdict))
}

func (v *verifier) keyFlags() string {
	var flags []string
	for _, kind := range sign.Kinds() {
		if v.keys[kind.Name] != nil {
			flags = append(flags, "--"+kind.Name+"-key")
		}
	}

	return strings.Join(flags, " or ")
}

func (v *verifier) failures(verdict *emit.Verdict) error {
	var errs []error
	for _, f := range verdict.Failures {
		errs = append(errs, finding.NotVerified.New("%s", terminal.Line(f.File+": "+f.Problem)))
	}

	if !verdict.OK && !v.IgnoreMissing && len(verdict.Missing) > 0 {
		errs = append(errs, finding.NotVerified.New("%s missing", count(len(verdict.Missing), "file")).
			WithHint("name the folder of the built files with --dist, or pass --ignore-missing for a partial download"))
	}

	return errors.Join(errs...)
}

func verdictText(v *emit.Verdict) string {
	text := fmt.Sprintf("OK: %s in %s", count(v.Hashes, "hash"), count(len(v.Manifests), "manifest"))
	if len(v.Missing) > 0 {
		text += fmt.Sprintf(", without %s", count(len(v.Missing), "missing file"))
	}
	if len(v.Keys) == 0 {
		return text + "; signatures not checked\n"
	}

	signatures := count(v.Signatures, "good signature") + " by " + strings.Join(v.Keys, " and ")

	return text + "\n" + terminal.Line(signatures) + "\n"
}
