package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/relgen/relgen/cmd/relgen/internal/terminal"
	"github.com/relgen/relgen/emit"
	"github.com/relgen/relgen/internal/finding"
	"github.com/spf13/cobra"
)

func verifyCommand(term *terminal.Terminal) *cobra.Command {
	o := emit.VerifyOptions{Progress: term.Progress}
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "verify [DIR]",
		Short:   "Check a release's manifests, hashes and signatures",
		Example: "  relgen verify dist --minisign-key release.pub\n  relgen verify ~/Downloads --openpgp-key publisher.asc --ignore-missing",
		Args:    cobra.MaximumNArgs(1), ValidArgsFunction: completeFolders,
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			// An unset variable in a pipeline must not turn the check off.
			for _, name := range []string{"openpgp-key", "minisign-key"} {
				if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "" {
					return fmt.Errorf("--%s is empty", name)
				}
			}
			return nil
		},
		RunE: work(func(cmd *cobra.Command, args []string) error {
			o.Dir = strings.Join(args, "")
			v, err := emit.Verify(cmd.Context(), o)
			if err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), v)
			} else if v.OK {
				_, err = fmt.Fprint(cmd.OutOrStdout(), verdictText(v))
			}
			if len(v.Keys) == 0 {
				term.Note("signatures were not checked; pass --openpgp-key or --minisign-key to check who published this")
			}
			errs := []error{err}
			for _, f := range v.Failures {
				errs = append(errs, errors.New(terminal.Line(f.File+": "+f.Problem)))
			}
			if !v.OK && !o.IgnoreMissing && len(v.Missing) > 0 {
				errs = append(errs, finding.NotVerified.New("%s missing", count(len(v.Missing), "file")).
					WithHint("name the folder of the built files with --dist, or pass --ignore-missing for a partial download"))
			}
			return errors.Join(errs...)
		}),
	}
	flags := cmd.Flags()
	flags.StringVar(&o.Dist, "dist", "", "look for the built files in `DIR` too")
	flags.StringVar(&o.OpenPGPKey, "openpgp-key", "", "require signatures by the public key in `FILE`")
	flags.StringVar(&o.MinisignKey, "minisign-key", "", "require signatures by the public key, given as `FILE|KEY`")
	flags.BoolVar(&o.IgnoreMissing, "ignore-missing", false, "pass over named files that are not there")
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	return cmd
}

func verdictText(v *emit.Verdict) string {
	text := fmt.Sprintf("OK: %s in %s", count(v.Hashes, "hash"), count(len(v.Manifests), "manifest"))
	if len(v.Missing) > 0 {
		text += fmt.Sprintf(", without %s", count(len(v.Missing), "missing file"))
	}
	if len(v.Keys) == 0 {
		return text + "; signatures not checked\n"
	}
	return text + "\n" + terminal.Line(count(v.Signatures, "good signature")+" by "+strings.Join(v.Keys, " and ")) + "\n"
}
