package wifi

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// The values of Options.Survey.
const (
	SurveyAuto = "auto" // where the driver is known to be trustworthy, for as long as it proves so
	SurveyOn   = "on"   // always, and stay silent while it says nothing
	SurveyOff  = "off"
)

const (
	maxQueue   = 1024
	maxSlot    = time.Second
	maxIfName  = unix.IFNAMSIZ - 1
	tapPrefix  = "sg-"
	guardShare = 10
)

// Options are the flags of "slotgate wifi". Zero in TAP, Name or Guard picks the default.
type Options struct {
	Interface    string
	Channel      int
	TAP          string
	Addresses    []netip.Prefix
	Name         string // of the radio, to the daemon
	RuntimeDir   string
	Slot, Guard  time.Duration
	Lookahead    int
	Rate         frame.Rate
	Queue        int
	MaxFrames    int // in a slot; 0 for as many as fit
	Survey       string
	AllowRetries bool // use a card that repeats frames whatever it is told
	ReceiveOnly  bool
	Wait         bool   // for a card that cannot be used yet
	Trace        string // a CSV file of slots, or ""
}

// DefaultOptions returns the flags' defaults.
func DefaultOptions() Options {
	return Options{
		Channel: card.DefaultChannel, Slot: 20 * time.Millisecond, Lookahead: 8,
		Rate: frame.Rates[0], Queue: 128, Survey: SurveyAuto,
	}
}

func (o Options) withDefaults() Options {
	if o.TAP == "" {
		// Long names differ at their end, which is a MAC address.
		o.TAP = tapPrefix + o.Interface[max(0, len(o.Interface)+len(tapPrefix)-maxIfName):]
	}
	if o.Name == "" {
		o.Name = o.Interface
	}
	if o.Guard == 0 {
		o.Guard = o.Slot / guardShare
	}
	return o
}

func (o Options) check() error {
	_, channelErr := card.Frequency(o.Channel)
	switch {
	case !validIfName(o.Interface):
		return fmt.Errorf("%q cannot be an interface's name; 'slotgate doctor' lists the wireless ones", o.Interface)
	case !validIfName(o.TAP):
		return fmt.Errorf("--tap is %q; give 1 to %d characters, with no space, '/', ':' or '%%'", o.TAP, maxIfName)
	case channelErr != nil:
		return channelErr
	case o.Slot <= 0 || o.Slot > maxSlot:
		return fmt.Errorf("--slot is %v; give up to %v, such as 20ms", o.Slot, maxSlot)
	case o.Guard < 0 || o.Guard > o.Slot/4:
		return fmt.Errorf("--guard is %v; give up to a quarter of the slot, %v", o.Guard, o.Slot/4)
	case o.Lookahead < 2 || o.Lookahead > nlbridge.MaxLookahead:
		return fmt.Errorf("--lookahead is %d; give 2 to %d slots", o.Lookahead, nlbridge.MaxLookahead)
	case !slices.Contains(frame.Rates, o.Rate):
		return fmt.Errorf("--rate is %d; give one of %v Mb/s", o.Rate, frame.Rates)
	case o.Queue < 1 || o.Queue > maxQueue:
		return fmt.Errorf("--queue is %d; give 1 to %d frames", o.Queue, maxQueue)
	case o.MaxFrames < 0:
		return fmt.Errorf("--max-frames is %d; give 1 or more, or 0 for as many as fit in a slot", o.MaxFrames)
	case !slices.Contains([]string{SurveyAuto, SurveyOn, SurveyOff}, o.Survey):
		return fmt.Errorf("--survey is %q; give auto, on or off", o.Survey)
	}
	return o.timing(1).check()
}

func (o Options) timing(attempts int) timing {
	return timing{slot: o.Slot, guard: o.Guard, rate: o.Rate, attempts: max(attempts, 1)}
}

func validIfName(name string) bool {
	odd := func(c rune) bool { return c <= ' ' || c == 0x7f || strings.ContainsRune("/:%", c) }
	return name != "" && len(name) <= maxIfName && name != "." && name != ".." && !strings.ContainsFunc(name, odd)
}
