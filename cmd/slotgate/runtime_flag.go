package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/ops/status"
)

// addRuntimeDirFlag gives a client of the daemon the flag that says where to find it.
func addRuntimeDirFlag(cmd *cobra.Command) *string {
	dir := configs.DefaultRuntimeDir
	if os.Getenv("MAINPID") != "" && cmd.Name() == "reload" { // run by the daemon's own unit
		dir = cmp.Or(status.ServiceDir(), dir)
	}
	dir = status.Follow(cmp.Or(os.Getenv("SLOTGATE_RUNTIME_DIR"), dir))
	return cmd.Flags().String("runtime-dir", dir, "the daemon's runtime `directory` (or set SLOTGATE_RUNTIME_DIR)")
}

// completeRadios offers the shell the names of the attached radios.
func completeRadios(runtimeDir *string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
		s, _ := status.Fetch(cmd.Context(), *runtimeDir) // no daemon, no names
		names := make([]string, len(s.Radios))
		for i, r := range s.Radios {
			names[i] = r.Name
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}
