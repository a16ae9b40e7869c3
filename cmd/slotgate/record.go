package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"slotgate/internal/ops/status"
)

func init() { subcommands = append(subcommands, newRecordCommand) }

func newRecordCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "record RADIO",
		Short: "Write down when a radio hears the channel busy",
		Long: `Print a live radio's busy intervals as the CSV that --recording reads, until
interrupted. Record in listen mode: a radio that transmits changes the channel,
and its failed slots count as busy. Frames that the driver knows to be of its
own network are left out. It needs root or the daemon's own user.`,
		Example: `  sudo slotgate record wlan0 --duration 10m > channel.csv`,
		Args: func(_ *cobra.Command, radios []string) error {
			if len(radios) != 1 {
				return errors.New("name the one radio to record; 'slotgate status' lists them")
			}
			return nil
		},
	}
	runtimeDir := addRuntimeDirFlag(cmd)
	cmd.ValidArgsFunction = completeRadios(runtimeDir)
	var limit status.RecordLimit
	cmd.Flags().DurationVar(&limit.Duration, "duration", 0, "stop after this much of the channel's time")
	cmd.Flags().Uint64Var(&limit.Slots, "slots", 0, "stop after this many slots")
	cmd.RunE = func(cmd *cobra.Command, radios []string) error {
		if limit.Duration < 0 {
			return fmt.Errorf("--duration is %v; give a positive time, such as 10m", limit.Duration)
		}
		totals, err := status.Record(cmd.Context(), *runtimeDir, radios[0], limit, cmd.OutOrStdout())
		if totals.Unheard > 0 {
			cmd.PrintErrf("slotgate: %d of %d slots were unknown or never reported, and are recorded as vacant\n", totals.Unheard, totals.Slots)
		}
		return err
	}
	return cmd
}
