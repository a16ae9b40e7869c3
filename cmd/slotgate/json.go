package main

import (
	"encoding/json"

	"github.com/spf13/cobra"
)

// printJSON writes one object on standard output.
func printJSON(cmd *cobra.Command, value any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
