package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/relgen/relgen/emit"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of relgen.yaml, for editors",
		Example: "  relgen schema > relgen.schema.json\n  # Then start relgen.yaml with this line:\n" +
			"  # yaml-language-server: $schema=relgen.schema.json",
		Args: cobra.NoArgs,
		RunE: markFailures(func(cmd *cobra.Command, _ []string) error {
			schema, err := emit.Schema()
			if err == nil {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n", schema)
			}
			return err
		}),
	}
}
