//go:build manual

package main

import (
	"github.com/spf13/cobra"

	"slotgate/internal/ops/manual"
)

// The build tag keeps the generator out of the binary that people install.
func init() { subcommands = append(subcommands, newManualCommand) }

func newManualCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "manual DIR VERSION",
		Short:  "Write the man pages and shell completions; run it at the top of the source tree",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return manual.Write(cmd.Root(), args[0], args[1], describeFlag)
		},
	}
}
