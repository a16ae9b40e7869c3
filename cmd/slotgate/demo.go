package main

import (
	"fmt"
	"io"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"slotgate/internal/lab/demo"
)

func init() { subcommands = append(subcommands, newDemoCommand) }

func newDemoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch a daemon gate emulated radios, with no set-up",
		Long: `Start a private daemon and an emulated channel, show who holds each slot, and
end with the measured figures beside the predicted ones. It needs no radio and
no root, leaves an installed daemon alone, and leaves nothing behind.`,
		Example: `  slotgate demo
  slotgate demo --slot 20ms --duration 1m     # slow enough to follow
  slotgate demo --users 30 --eta 0.01 --estimate all
  slotgate demo --recording channel.csv --slot 500us`,
		Args: cobra.NoArgs,
	}
	problem, radio, estimate := addProblemFlags(cmd), addEmulatorFlags(cmd, 10*time.Second), addEstimateFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := radio.channel.replay.load(cmd, &problem.values); err != nil {
			return err
		}
		config, err := demoConfig(problem, radio, estimate)
		if err != nil {
			return err
		}
		// A closed terminal or pipe ends the demo as Ctrl-C does, with its clean-up.
		ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGHUP, syscall.SIGPIPE)
		defer stop()
		out := cmd.OutOrStdout()
		if problem.json {
			out = io.Discard
		}
		result, err := demo.Run(ctx, config, demo.NewView(out))
		if err != nil {
			return err
		}
		if problem.json {
			return printJSON(cmd, result)
		}
		_, _ = fmt.Fprint(out, config.Summary(result))
		return nil
	}
	return cmd
}

func demoConfig(problem *problemFlags, radio *emulatorFlags, estimate *estimateFlags) (config demo.Config, err error) {
	truth, err := problem.settings()
	if err != nil {
		return config, err
	}
	if config.Emulator, err = radio.config(truth); err != nil {
		return config, err
	}
	if config.Told, err = estimate.settings(truth, config.Emulator.Channel); err != nil {
		return config, err
	}
	truth.Miss, config.Eta = config.Emulator.Channel.Faults.Miss, truth.Eta
	if _, config.Best, err = truth.Predict(); config.Emulator.Recording != nil {
		return config, nil // the model is not of this primary, so it cannot rule it out
	}
	return config, err
}
