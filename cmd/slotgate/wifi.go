package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"slotgate/internal/wifi"
	"slotgate/systemd"
)

func init() { subcommands = append(subcommands, newWifiCommand) }

func newWifiCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "wifi IFACE",
		Short: "Gate real traffic on an unmodified Wi-Fi card",
		Long: `wifi puts IFACE in monitor mode and offers a TAP interface in its place. Frames
written there go out in the slots that the daemon grants, and reach the TAP
of the peer. On exit, IFACE is put back as it was.

All hosts on a channel need the same --slot and synchronised clocks. The link
has no encryption. It needs CAP_NET_ADMIN and CAP_NET_RAW; as a service it is
slotgate-wifi@IFACE, with its flags in /etc/slotgate/wifi/IFACE.conf.`,
		Example: "  sudo slotgate wifi wlan0 --channel 6 --address 10.77.0.1/24",
		Args:    cobra.MatchAll(needInterface, cobra.ExactArgs(1)),
	}
	o, addresses := addWifiFlags(cmd)
	runtimeDir := addRuntimeDirFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		o.Interface, o.RuntimeDir = args[0], *runtimeDir
		for _, text := range *addresses {
			address, err := netip.ParsePrefix(text)
			if err != nil {
				return fmt.Errorf("--address is %q; give an address and a prefix length, such as 10.77.0.1/24", text)
			}
			o.Addresses = append(o.Addresses, address)
		}
		handler := systemd.NewLogHandler(os.Stderr, nil)
		defer handler.Close()
		ctx, stop := outlastSignals(cmd.Context())
		defer stop()
		return wifi.Run(ctx, *o, slog.New(handler))
	}
	return cmd
}

// outlastSignals lets the card be restored after a hang-up, a closed log pipe, or
// any number of signals.
func outlastSignals(ctx context.Context) (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE)
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
	return signal.NotifyContext(ctx, slices.DeleteFunc(endings, signal.Ignored)...)
}

func needInterface(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name a wireless interface, as in 'slotgate wifi wlan0'; 'slotgate doctor' lists them")
	}
	return nil
}

func addWifiFlags(cmd *cobra.Command) (*wifi.Options, *[]string) {
	o, flags := wifi.DefaultOptions(), cmd.Flags()
	flags.IntVar(&o.Channel, "channel", o.Channel, "the channel's `number`, or its frequency in MHz")
	flags.StringVar(&o.TAP, "tap", "", "the TAP interface's `name` (default sg-IFACE)")
	addresses := flags.StringSlice("address", nil, "an IP `address/length` for the TAP interface; may be repeated")
	flags.StringVar(&o.Name, "name", "", "the radio's `name` in the daemon's config, log and status (default IFACE)")
	flags.DurationVar(&o.Slot, "slot", o.Slot, "the slot's `length`, the same on every host")
	flags.DurationVar(&o.Guard, "guard", 0, "`time` kept clear at each end of a slot, for clock error (default a tenth of the slot)")
	flags.IntVar(&o.Lookahead, "lookahead", o.Lookahead, "`slots` that each grant covers")
	flags.IntVar((*int)(&o.Rate), "rate", int(o.Rate), "bit rate in `Mb/s`: 6, 9, 12, 18, 24, 36, 48 or 54")
	flags.IntVar(&o.Queue, "queue", o.Queue, "`frames` that may wait for a slot; more are dropped")
	flags.IntVar(&o.MaxFrames, "max-frames", 0, "the most `frames` to send in one slot (default as many as fit)")
	flags.BoolVar(&o.AllowRetries, "allow-retries", false, "use a card that repeats frames although told not to, which multiplies collisions")
	flags.StringVar(&o.Survey, "survey", o.Survey, "`when` the card's busy-time counters count as sensing: auto, on or off")
	flags.BoolVar(&o.ReceiveOnly, "receive-only", false, "receive and acknowledge, but never send; needs no daemon")
	flags.BoolVar(&o.Wait, "wait", false, "wait for a card that is missing or unusable at the start, instead of failing")
	flags.StringVar(&o.Trace, "trace", "", "write each slot's verdict and outcome to this CSV `file`")
	return &o, addresses
}
