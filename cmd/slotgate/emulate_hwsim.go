package main

import (
	"fmt"
	"math/rand/v2"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/hwsim"
	"slotgate/internal/wifi"
)

func init() { emulateModes = append(emulateModes, newHwsimCommand) }

func newHwsimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "hwsim",
		Short: "Be the air for the kernel's simulated Wi-Fi cards, with a primary",
		Long: `hwsim replaces the perfect channel of mac80211_hwsim with a slotted one, on which
frames take airtime and collide, and a primary comes and goes. Run "slotgate wifi"
on each simulated card. At the end it prints what really happened on the air.

It needs CAP_NET_ADMIN, in the network namespace in which the module was loaded.`,
		Example: "  sudo modprobe mac80211_hwsim radios=2\n  sudo slotgate emulate hwsim --duration 1m",
		Args:    cobra.NoArgs,
	}
	o := addHwsimFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object and nothing else")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("seed") {
			o.Seed = rand.Uint64()
		}
		if !*asJSON && term.IsTerminal(int(os.Stderr.Fd())) {
			o.Progress = func(r hwsim.Result) { fmt.Fprintf(os.Stderr, "\r%s\x1b[K", r.Line()) }
		}
		result, err := hwsim.Run(cmd.Context(), *o)
		if o.Progress != nil {
			fmt.Fprint(os.Stderr, "\r\x1b[K")
		}
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd, result)
		}
		_, err = fmt.Fprint(cmd.OutOrStdout(), result.Text())
		return err
	}
	return cmd
}

func addHwsimFlags(cmd *cobra.Command) *hwsim.Options {
	o, radios, flags := &hwsim.Options{}, wifi.DefaultOptions(), cmd.Flags()
	flags.DurationVar(&o.Slot, "slot", radios.Slot, "the slot's `length`, as given to slotgate wifi")
	flags.IntVar(&o.Channel, "channel", radios.Channel, "the shared channel's `number`, or its frequency in MHz")
	flags.StringVar((*string)(&o.Traffic.Pattern), "primary", string(channel.Geometric),
		"the primary's `traffic`: geometric, periodic, heavy-tailed, beacons or none")
	flags.Float64Var(&o.Traffic.TPac, "t-pac", configs.DefaultTPac, "mean `packets` in one of the primary's bursts")
	flags.Float64Var(&o.Traffic.TInt, "t-int", configs.DefaultTInt, "mean `slots` from the start of one burst to the next")
	flags.Float64Var(&o.Onset, "onset", 0, "the `share` of its first slot, up to 0.7, that passes before a burst starts")
	flags.Uint64Var(&o.Seed, "seed", 0, "`seed` of the primary's draws (default random)")
	flags.DurationVar(&o.Duration, "duration", 0, "how `long` to run (default until interrupted)")
	flags.StringVar(&o.Trace, "trace", "", "write each slot's senders to this CSV `file`")
	return o
}
