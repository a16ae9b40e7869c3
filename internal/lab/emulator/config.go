// Package emulator is a radio with no hardware: a collision channel on a real
// slot clock, whose secondary users are gated by a real daemon over netlink.
package emulator

import (
	"fmt"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
	"slotgate/nlbridge"
)

// DefaultPerLink keeps a link's grants well inside its socket buffer.
const DefaultPerLink = 16

// Config describes one run.
type Config struct {
	Channel    channel.Config
	RuntimeDir string
	Prefix     string // radio i is named Prefix followed by i
	Slot       time.Duration
	Lookahead  int                  // 0 for DefaultLookahead
	PerLink    int                  // radios that share a socket; 0 for DefaultPerLink
	Duration   time.Duration        // 0 to run until the context ends
	Slots      uint64               // if not 0, the run also ends when it has played so many
	Recording  *recording.Recording // for the report, if that is the channel's primary
	OwnSlots   bool                 // the radios do not say that they number slots alike
}

// DefaultLookahead gives a lease of about 100 ms, which rides out a busy host's stalls.
func DefaultLookahead(slot time.Duration) int {
	return int(min(max(100*time.Millisecond/max(slot, 1), 8), nlbridge.MaxLookahead))
}

// Check reports the first value that is out of range.
func (c Config) Check() error {
	c = c.withDefaults()
	switch radios := c.Channel.Radios(); {
	case radios > nlbridge.MaxRadios:
		return fmt.Errorf("%d radios are more than the %d that a daemon serves; use fewer, or 'slotgate simulate'", radios, nlbridge.MaxRadios)
	case c.Duration < 0 || c.Duration > 0 && c.Duration < c.Slot:
		return fmt.Errorf("a duration of %v holds no slot of %v; give a longer one, or 0 for no end", c.Duration, c.Slot)
	case c.PerLink < 1 || c.PerLink > 100:
		return fmt.Errorf("%d radios on a link is out of range; use 1 to 100", c.PerLink)
	}
	if _, err := nlbridge.NewDriver("").Attach(c.radio(c.Channel.Radios() - 1)); err != nil {
		return err
	}
	return c.Channel.Check()
}

// RadioName is the name under which radio i attaches.
func (c Config) RadioName(i int) string { return fmt.Sprint(c.Prefix, i) }

func (c Config) radio(i int) nlbridge.RadioInfo {
	return nlbridge.RadioInfo{Name: c.RadioName(i), Slot: c.Slot, Lookahead: c.Lookahead, CommonSlots: !c.OwnSlots, Sources: true}
}

func (c Config) withDefaults() Config {
	if c.Lookahead == 0 {
		c.Lookahead = DefaultLookahead(c.Slot)
	}
	if c.PerLink == 0 {
		c.PerLink = DefaultPerLink
	}
	return c
}
