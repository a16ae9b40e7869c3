package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"slotgate/configs"
)

// addRuntimeDirFlag gives a client of the daemon the flag that says where to find it.
func addRuntimeDirFlag(cmd *cobra.Command) *string {
	dir := cmp.Or(os.Getenv("SLOTGATE_RUNTIME_DIR"), configs.DefaultRuntimeDir)
	return cmd.Flags().String("runtime-dir", dir, "the daemon's runtime `directory` (or set SLOTGATE_RUNTIME_DIR)")
}
