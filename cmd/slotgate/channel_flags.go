package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
)

// channelFlags describe the channel of simulate, emulate and demo.
type channelFlags struct {
	primary     string
	faults      channel.Faults
	load        float64
	usersAt     []string
	commonSlots bool
	replay      *replayFlags
}

func addChannelFlags(cmd *cobra.Command) *channelFlags {
	f, flags := &channelFlags{load: 1, replay: addReplayFlags(cmd)}, cmd.Flags()
	flags.StringVar(&f.primary, "primary", string(channel.Geometric), "the primary's `traffic`: geometric, periodic, heavy-tailed or none")
	flags.Var((*probabilityFlag)(&f.faults.Miss), "miss", "`probability` that a user senses a busy slot as idle")
	flags.Var((*probabilityFlag)(&f.faults.FalseAlarm), "false-alarm", "`probability` that a user senses an idle slot as busy")
	flags.Var((*probabilityFlag)(&f.faults.AckLoss), "ack-loss", "`probability` that a success is not acknowledged")
	flags.Var((*probabilityFlag)(&f.load), "load", "`probability` that a packet reaches a user's queue in a slot")
	flags.StringSliceVar(&f.usersAt, "users-at", nil, "users join or leave: `SLOT:N`,... makes them N from that slot on")
	flags.BoolVar(&f.commonSlots, "common-slots", true, "the radios say that they number slots alike; --common-slots=false acts as a driver that does not")
	return f
}

// config returns the checked channel that has truth's Users, TPac and TInt.
func (f *channelFlags) config(truth configs.Settings, seed uint64) (channel.Config, error) {
	c := channel.Config{
		Users: truth.Users, Faults: f.faults, Load: f.load, Seed: seed,
		Traffic: channel.Traffic{Pattern: channel.Pattern(f.primary), TPac: truth.TPac, TInt: truth.TInt},
	}
	if f.replay.loaded != nil {
		c.Traffic.Bursts = f.replay.loaded
	}
	if err := f.checkProbabilities(); err != nil {
		return c, err
	}
	for _, text := range f.usersAt {
		change, err := parseChange(text)
		if err != nil {
			return c, err
		}
		c.Changes = append(c.Changes, change)
	}
	return c, c.Check()
}

func (f *channelFlags) checkProbabilities() error {
	names := []string{"miss", "false-alarm", "ack-loss"}
	for i, p := range []float64{f.faults.Miss, f.faults.FalseAlarm, f.faults.AckLoss} {
		if !(p >= 0 && p < 1) {
			return fmt.Errorf("--%s is %v; give a probability from 0 to under 1, such as 0.01", names[i], p)
		}
	}
	if !(f.load > 0 && f.load <= 1) {
		return fmt.Errorf("--load is %v; give a probability over 0 and up to 1, such as 0.05", f.load)
	}
	return nil
}

func parseChange(text string) (channel.Change, error) {
	slotText, usersText, _ := strings.Cut(text, ":")
	slot, slotErr := strconv.ParseUint(slotText, 10, 64)
	users, usersErr := strconv.Atoi(usersText)
	if slotErr != nil || usersErr != nil {
		return channel.Change{}, fmt.Errorf("--users-at has %q; give SLOT:N, such as 50000:40", text)
	}
	return channel.Change{Slot: slot, Users: users}, nil
}

// estimateFlags hide the truth from the users of simulate and demo.
type estimateFlags struct {
	hidden   string
	guesses  []int
	forecast string
}

func addEstimateFlags(cmd *cobra.Command) *estimateFlags {
	f, flags := &estimateFlags{}, cmd.Flags()
	flags.StringVar(&f.hidden, "estimate", "", "`what` the users must find out for themselves: users, primary, all or none (default: none, or all with --recording)")
	flags.StringVar(&f.forecast, "forecast", "auto", "the `mode` of users that estimate the primary: auto forecasts it where that pays, off never does")
	flags.IntSliceVar(&f.guesses, "initial-estimate", nil, "first `guesses` of N, such as 2,3,5, repeated over the users")
	return f
}

// settings returns what each of the channel's radios is told: the truth and
// the miss rate, less what --estimate hides.
func (f *estimateFlags) settings(truth configs.Settings, c channel.Config) ([]configs.Settings, error) {
	if f.hidden == "" && c.Traffic.Bursts != nil {
		f.hidden = "all"
	}
	told, err := f.hide(truth)
	if err != nil {
		return nil, err
	}
	if f.forecast != "auto" && f.forecast != "off" {
		return nil, fmt.Errorf("--forecast is %q; give auto or off", f.forecast)
	}
	told.Miss, told.NoForecast = c.Faults.Miss, f.forecast == "off"
	all := make([]configs.Settings, c.Radios())
	for i := range all {
		all[i] = told
		if len(f.guesses) > 0 {
			all[i].InitialUsers = f.guesses[i%len(f.guesses)]
		}
	}
	return all, nil
}

func (f *estimateFlags) hide(s configs.Settings) (configs.Settings, error) {
	switch f.hidden {
	case "", "none":
	case "users":
		s.Users = configs.Auto
	case "primary":
		s.TPac, s.TInt = configs.Auto, configs.Auto
	case "all":
		s.Users, s.TPac, s.TInt = configs.Auto, configs.Auto, configs.Auto
	default:
		return s, fmt.Errorf("--estimate is %q; give none, users, primary or all", f.hidden)
	}
	for _, guess := range f.guesses {
		if s.Users != configs.Auto {
			return s, fmt.Errorf("--initial-estimate has no effect while the users are told N = %d; add --estimate users or --estimate all", s.Users)
		}
		if guess < 1 || guess > channel.MaxUsers {
			return s, fmt.Errorf("--initial-estimate has %d; give guesses from 1 to %d", guess, channel.MaxUsers)
		}
	}
	return s, nil
}
