package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/relgen/relgen/sign"
)

// checkOnly refuses a value of --only that is none of the names, and puts the others in lower case.
func checkOnly(values []string, noun string, names []string) error {
	for i, value := range values {
		values[i] = strings.ToLower(strings.TrimSpace(value))
		if !slices.Contains(names, values[i]) {
			return fmt.Errorf("--only: unknown %s %q; the %[1]ss are %[3]s", noun, value, strings.Join(names, ", "))
		}
	}

	return nil
}

// completeList completes the last of some names with commas between them.
func completeList(names []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		before := typed[:strings.LastIndex(typed, ",")+1]

		var choices []string
		for _, name := range names {
			if !slices.Contains(strings.Split(before, ","), name) && strings.HasPrefix(before+name, typed) {
				choices = append(choices, before+name)
			}
		}

		return choices, cobra.ShellCompDirectiveNoFileComp
	}
}

// keyFlags are the values of the flags for public keys, by the signer's name.
type keyFlags map[string]*[]string

func addKeyFlags(flags *pflag.FlagSet) keyFlags {
	keys := keyFlags{}
	for _, kind := range sign.Kinds() {
		if kind.Verifier != nil {
			usage := "require signatures by this " + kind.Title + " public key, as `FILE|KEY`; of several, by any"
			keys[kind.Name] = flags.StringArray(kind.Name+"-key", nil, usage)
		}
	}

	return keys
}

// values refuses an empty key, since an unset variable in a pipeline must not turn the check off.
func (k keyFlags) values() (map[string][]string, error) {
	given := map[string][]string{}
	for signer, keys := range k {
		if slices.Contains(*keys, "") {
			return nil, fmt.Errorf("--%s-key is empty", signer)
		}
		if len(*keys) > 0 {
			given[signer] = *keys
		}
	}

	return given, nil
}
