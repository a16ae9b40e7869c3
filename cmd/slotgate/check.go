package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"slotgate/configs"
)

func init() { subcommands = append(subcommands, newCheckCommand) }

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Check a configuration, and show its settings and the policy they give",
		Long: `Read the configuration as the daemon would: the file, the drop-ins in conf.d
beside it, and SLOTGATE_* variables. Print each setting with where it came from,
and the policy that results. If the daemon would refuse the configuration, say
why and exit with status 1. Warnings go to stderr and do not change the status.`,
		Example: `  slotgate check
  slotgate check --config new.toml --json | jq .policy.c_s`,
		Args: cobra.NoArgs,
	}
	file := addConfigFlag(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object, with the warnings in it")
	quiet := cmd.Flags().BoolP("quiet", "q", false, "print only errors and warnings")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config, err := configs.Load(file())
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
