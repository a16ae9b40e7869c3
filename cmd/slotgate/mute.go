package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"slotgate/internal/base/printable"
	"slotgate/internal/ops/status"
)

func init() { subcommands = append(subcommands, newMuteCommand, newUnmuteCommand) }

func newMuteCommand() *cobra.Command {
	return withMuting(true, &cobra.Command{
		Use:   "mute [RADIO...]",
		Short: "Silence radios until they are unmuted",
		Long: `Silence the named radios within one lease. With no name it silences all, and any
that attach later. They go on learning, and stay muted across a restart.
It needs root or the daemon's own user.`,
		Example: `  sudo slotgate mute
  sudo slotgate mute wlan0`,
	})
}

func newUnmuteCommand() *cobra.Command {
	return withMuting(false, &cobra.Command{
		Use:   "unmute [RADIO...]",
		Short: "Let muted radios transmit again",
		Long: `Undo "slotgate mute" for the named radios, or for all. A radio in listen mode
stays silent. It needs root or the daemon's own user.`,
	})
}

func withMuting(muted bool, cmd *cobra.Command) *cobra.Command {
	runtimeDir := addRuntimeDirFlag(cmd)
	cmd.ValidArgsFunction = completeRadios(runtimeDir)
	cmd.RunE = func(cmd *cobra.Command, radios []string) error {
		if err := status.Mute(cmd.Context(), *runtimeDir, radios, muted); err != nil {
			return err
		}
		which := "all radios"
		if len(radios) > 0 {
			which = printable.Escape(strings.Join(radios, ", "))
		}
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "%sd %s\n", cmd.Name(), which)
		return err
	}
	return cmd
}
