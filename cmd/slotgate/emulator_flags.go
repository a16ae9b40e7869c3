package main

import (
	"time"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/emulator"
)

// emulatorFlags describe the emulated radio of emulate and demo.
type emulatorFlags struct {
	channel *channelFlags
	values  emulator.Config
	seed    uint64
}

func addEmulatorFlags(cmd *cobra.Command, duration time.Duration) *emulatorFlags {
	f := &emulatorFlags{channel: addChannelFlags(cmd), values: emulator.Config{Prefix: "emu"}}
	flags := cmd.Flags()
	flags.DurationVar(&f.values.Slot, "slot", time.Millisecond, "the `length` of a slot, such as 1ms or 100us")
	flags.DurationVar(&f.values.Duration, "duration", duration, "how `long` to run; 0 runs until Ctrl-C")
	flags.IntVar(&f.values.Lookahead, "lookahead", 0, "`slots` that each grant covers; 0 picks about 100 ms' worth")
	flags.Uint64Var(&f.seed, "seed", 1, "`seed` of the primary's traffic and the channel's faults; the daemon's draws are never seeded")
	return f
}

func (f *emulatorFlags) config(truth configs.Settings) (emulator.Config, error) {
	config := f.values
	var err error
	if config.Channel, err = f.channel.config(truth, f.seed); err != nil {
		return config, err
	}
	return config, config.Check()
}
