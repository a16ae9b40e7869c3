package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"slotgate/internal/wifi/doctor"
)

func init() { subcommands = append(subcommands, newDoctorCommand) }

func newDoctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor [IFACE]",
		Short: "Check whether this host and its Wi-Fi cards can run slotgate wifi",
		Long: `doctor checks the host and one wireless interface, or all of them, and gives the
fix for each problem. It changes nothing, transmits nothing and needs no root.

It exits with 0 if the host and at least one interface have no failure.`,
		Example: "  slotgate doctor wlan0",
		Args:    cobra.MaximumNArgs(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object and nothing else")
	runtimeDir := addRuntimeDirFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		report := doctor.Examine(strings.Join(args, ""), *runtimeDir)
		if *asJSON {
			err = printJSON(cmd, report)
		} else {
			_, err = fmt.Fprint(cmd.OutOrStdout(), report.Text())
		}
		if err == nil && !report.Ready {
			return errors.New("slotgate wifi cannot run here yet; see the checks that failed")
		}
		return err
	}
	return cmd
}
