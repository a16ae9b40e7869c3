package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"slotgate/configs"
)

func init() { subcommands = append(subcommands, newCheckCommand) }

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [FILE]",
		Short: "Check a configuration, and show its settings and its policy",
		Long: `Read the configuration as the daemon would: the file, the drop-ins in conf.d
beside it, and SLOTGATE_* variables. Print each setting with where it came from,
the drop-ins that are skipped, and the policy that results. If the daemon would
refuse the configuration, say why and exit with status 1. Warnings go to stderr
and do not change the status.`,
		Example: `  slotgate check
  slotgate check new.toml --json | jq .policy.c_s`,
		Args: cobra.MaximumNArgs(1),
	}
	file := addConfigFlag(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object, with the warnings in it")
	quiet := cmd.Flags().BoolP("quiet", "q", false, "print only errors and warnings")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 && cmd.Flags().Changed("config") {
			return errors.New("name the file once: as FILE, or with --config")
		}
		config, err := configs.Load(append(args, file())[0])
		if err != nil {
			return err
		}
		switch {
		case *quiet:
		case *asJSON:
			return printCheckJSON(cmd, config)
		default:
			err = printCheckText(cmd, config)
		}
		for _, warning := range config.Warnings() {
			fmt.Fprintln(cmd.ErrOrStderr(), "slotgate: warning:", warning)
		}
		return err
	}
	return cmd
}
