package wifi

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	nl80211 "github.com/mdlayher/wifi"
	"go.uber.org/goleak"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/frame"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// Each is refused before anything is changed, so this needs no card and no privilege.
func TestBadOptionsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*Options){
		"cannot be an interface's name": func(o *Options) { o.Interface = "../x" },
		"--tap":                         func(o *Options) { o.TAP = "tap%d" },
		"--channel is 15":               func(o *Options) { o.Channel = 15 },
		"--slot is 0s":                  func(o *Options) { o.Slot = 0 },
		"--slot is 2s":                  func(o *Options) { o.Slot = 2 * time.Second },
		"use --slot 4ms or more":        func(o *Options) { o.Slot = 2 * ms },
		"--guard is -1ms":               func(o *Options) { o.Guard = -ms },
		"--guard is 6ms":                func(o *Options) { o.Guard = 6 * ms },
		"--lookahead":                   func(o *Options) { o.Lookahead = 1 },
		"--rate":                        func(o *Options) { o.Rate = 11 },
		"--queue":                       func(o *Options) { o.Queue = maxQueue + 1 },
		"--max-frames":                  func(o *Options) { o.MaxFrames = -1 },
		"--survey":                      func(o *Options) { o.Survey = "yes" },
		"--name":                        func(o *Options) { o.Name = "a\nb" },
		"wireless":                      func(*Options) {}, // no such interface, or no stack
	} {
		o := DefaultOptions()
		o.Interface, o.RuntimeDir = "absent0", t.TempDir()
		spoil(&o)
		if err := Run(t.Context(), o, slog.New(slog.DiscardHandler)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestLongInterfaceNamesGetDistinctTAPs(t *testing.T) {
	for iface, want := range map[string]string{"wlan0": "sg-wlan0", "wlx00c0ca123456": "sg-00c0ca123456"} {
		if got := (Options{Interface: iface}).withDefaults().TAP; got != want {
			t.Errorf("%s gets %s; want %s", iface, got, want)
		}
	}
}

func TestTheAdvisedSlotIsAccepted(t *testing.T) {
	for _, rate := range frame.Rates {
		for _, attempts := range []int{1, 15} {
			o := Options{Slot: ShortestSlot(rate, attempts), Rate: rate}.withDefaults()
			if err := o.timing(attempts).check(); err != nil {
				t.Error(err)
			}
		}
	}
	if err := DefaultOptions().withDefaults().timing(15).check(); err == nil || !strings.Contains(err.Error(), "15 attempts") {
		t.Errorf("a driver that always retries got %v for the default slot", err)
	}
}

func TestACardThatRetriesNeedsTheOverride(t *testing.T) {
	c := &card.Card{Driver: "mt7915e", Monitor: true, Channels: []nl80211.FrequencyAttrs{{Frequency: 2437}}}
	a := &adapter{Options: Options{Slot: 200 * ms, Rate: 6}.withDefaults(), mhz: 2437}
	if err := a.canUse(c); !isFatal(err) || !strings.Contains(err.Error(), "--allow-retries") {
		t.Errorf("got %v", err)
	}
	for _, allow := range []*bool{&a.AllowRetries, &a.ReceiveOnly} {
		*allow = true
		if err := a.canUse(c); err != nil {
			t.Error(err)
		}
		*allow = false
	}
}
