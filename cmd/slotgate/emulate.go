package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/emulator"
)

func init() { subcommands = append(subcommands, newEmulateCommand) }

// emulateModes is filled by the file that defines each other kind of channel.
var emulateModes []func() *cobra.Command

func newEmulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "emulate",
		Short: "Attach emulated radios to a running daemon",
		Long: `Play a slotted collision channel on a real clock, with a bursty primary and
secondary radios that a running daemon gates over netlink. The figures printed
are the channel's own count, not the daemon's.`,
		Example: `  slotgate emulate --users 10 --slot 1ms
  slotgate emulate --users 5 --users-at 20000:40 --miss 0.01 --duration 1m --json
  slotgate emulate --recording channel.csv --slot 500us`,
		Args: cobra.NoArgs,
	}
	var truth configs.Settings
	radio, runtimeDir, flags := addEmulatorFlags(cmd, 0), addRuntimeDirFlag(cmd), cmd.Flags()
	flags.IntVar(&truth.Users, "users", configs.DefaultUsers, "`N`, the number of radios")
	flags.Float64Var(&truth.TPac, "t-pac", configs.DefaultTPac, "mean `packets` in one of the primary's bursts")
	flags.Float64Var(&truth.TInt, "t-int", configs.DefaultTInt, "mean `slots` from the start of one burst to the next")
	flags.StringVar(&radio.values.Prefix, "name", radio.values.Prefix, "the radios are named this `prefix` and a number")
	flags.IntVar(&radio.values.PerLink, "per-link", emulator.DefaultPerLink, "`radios` that share one socket")
	tracePath := flags.String("trace", "", "write every slot to this CSV `file`")
	asJSON := flags.Bool("json", false, "print one JSON object at the end and nothing else")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := radio.channel.replay.load(cmd, &truth); err != nil {
			return err
		}
		config, err := radio.config(truth)
		if err != nil {
			return err
		}
		config.RuntimeDir = *runtimeDir
		return emulate(cmd, config, *tracePath, *asJSON)
	}
	for _, newMode := range emulateModes {
		cmd.AddCommand(newMode())
	}
	return cmd
}

func emulate(cmd *cobra.Command, config emulator.Config, tracePath string, asJSON bool) (err error) {
	channel, err := emulator.New(config)
	if err != nil {
		return err
	}
	defer channel.Close()
	var observers []func(*emulator.Played)
	if tracePath != "" {
		trace, createErr := emulator.CreateTrace(tracePath)
		if createErr != nil {
			return createErr
		}
		defer func() { err = errors.Join(err, trace.Close()) }()
		observers = append(observers, trace.Observe)
	}
	out := cmd.OutOrStdout()
	if asJSON {
		if err := channel.Run(cmd.Context(), observers...); err != nil {
			return err
		}
		return printJSON(cmd, channel.Result())
	}
	if config.Recording != nil {
		_, _ = fmt.Fprintln(out, config.Recording.Describe())
	}
	show := func(p emulator.Progress) { _, _ = fmt.Fprintln(out, p.Line()) }
	if err := channel.Watch(cmd.Context(), time.Second, show, observers...); err != nil {
		return err
	}
	_, err = fmt.Fprint(out, "\n", channel.Result().Table(nil))
	return err
}
