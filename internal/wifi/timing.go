package wifi

import (
	"fmt"
	"time"

	"slotgate/internal/wifi/frame"
)

// timing places frames in slots. Slot n begins at n × slot on the TAI clock, and has a guard at each end.
type timing struct {
	slot, guard time.Duration
	rate        frame.Rate
	attempts    int // that the card makes at each frame
}

func (t timing) slotAt(at time.Duration) uint64  { return uint64(max(at, 0) / t.slot) }
func (t timing) start(slot uint64) time.Duration { return time.Duration(slot) * t.slot }

// latestStart is how far into a slot a frame may still be handed to the card. A first
// frame that has missed half the slot waits for the next: the process is being held up.
func (t timing) latestStart(size int, first bool) time.Duration {
	latest := t.slot - t.guard - t.rate.Airtime(size, t.attempts)
	if first {
		return min(latest, t.slot/2)
	}
	return latest
}

// fits says whether a frame handed over now stays clear of the slot's guards.
func (t timing) fits(slot uint64, now time.Duration, size int, first bool) bool {
	into := now - t.start(slot)
	return into >= t.guard && into <= t.latestStart(size, first)
}

// check refuses a slot that leaves less than a twentieth of itself in which to start the largest frame.
func (t timing) check() error {
	if t.latestStart(frame.MaxEthernet, true)-t.guard >= t.slot/20 {
		return nil
	}
	airtime := t.rate.Airtime(frame.MaxEthernet, t.attempts)
	enough := ShortestSlot(t.rate, t.attempts)
	tries := "one attempt"
	if t.attempts > 1 {
		tries = fmt.Sprintf("the %d attempts that this driver makes", t.attempts)
	}
	return fmt.Errorf("a slot of %v with guards of %v has no room for %s at a full frame (%v at %d Mb/s); "+
		"use --slot %v or more with the default guard, or a higher --rate", t.slot, t.guard, tries, airtime, t.rate, enough)
}

// ShortestSlot is the least slot, in whole milliseconds, that has room for a full frame with the default guard.
func ShortestSlot(rate frame.Rate, attempts int) time.Duration {
	return (rate.Airtime(frame.MaxEthernet, attempts) * 4 / 3).Truncate(time.Millisecond) + time.Millisecond
}
