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
	changed func(name string) bool
}

func addEmulatorFlags(cmd *cobra.Command, duration time.Duration) *emulatorFlags {
	flags := cmd.Flags()
	f := &emulatorFlags{values: emulator.Config{Prefix: "emu"}, changed: flags.Changed}
	flags.DurationVar(&f.values.Slot, "slot", time.Millisecond, slotUsage)
	f.channel = addChannelFlags(cmd)
	flags.DurationVar(&f.values.Duration, "duration", duration, "the `time` to run, or 0 until Ctrl-C; a recording plays once unless this is given")
	flags.IntVar(&f.values.Lookahead, "lookahead", 0, "`slots` that each grant covers; 0 picks about 100 ms' worth")
	flags.Uint64Var(&f.seed, "seed", 1, "`seed` of the primary's traffic and the channel's faults; the daemon's draws are never seeded")
	return f
}

func (f *emulatorFlags) config(truth configs.Settings) (emulator.Config, error) {
	config := f.values
	config.OwnSlots = !f.channel.commonSlots
	if config.Recording = f.channel.replay.loaded; config.Recording != nil {
		if config.Slot = config.Recording.Slot; !f.changed("duration") {
			config.Duration, config.Slots = 0, config.Recording.Counts().Slots
		}
	}
	var err error
	if config.Channel, err = f.channel.config(truth, f.seed); err != nil {
		return config, err
	}
	return config, config.Check()
}
