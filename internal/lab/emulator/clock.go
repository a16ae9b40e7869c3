package emulator

import (
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
)

// clock ticks once a slot. When the emulator itself falls well behind, the
// whole channel pauses instead of racing through slots that no daemon could serve.
type clock struct {
	slot, slack time.Duration
	start, next time.Duration // on CLOCK_MONOTONIC
	overruns    uint64        // slots of time lost in pauses
}

func now() time.Duration { return slotclock.Now(unix.CLOCK_MONOTONIC) }

func newClock(slot time.Duration, lookahead int) *clock {
	start := now()
	return &clock{slot: slot, slack: slot * time.Duration(max(1, lookahead/32)), start: start, next: start}
}

// tick waits for the next slot to begin, or until done closes, and returns when that is due.
func (c *clock) tick(done <-chan struct{}) time.Duration {
	const coarse = 50 * time.Millisecond
	if wait := c.next - now(); wait > 2*coarse {
		select {
		case <-time.After(wait - coarse):
		case <-done:
			return c.next
		}
	}
	slotclock.SleepUntil(unix.CLOCK_MONOTONIC, c.next)
	if behind := now() - c.next; behind > c.slack {
		c.overruns += uint64(behind / c.slot)
		c.next += behind.Truncate(c.slot)
	}
	begins := c.next
	c.next += c.slot
	return begins
}

func (c *clock) elapsed() time.Duration { return c.next - c.start }
