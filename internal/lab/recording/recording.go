// Package recording reads when a real primary was on the air, and plays that
// back in slots. docs/recordings.md describes the files.
package recording

import (
	"math/rand/v2"
	"time"
)

// Burst is a run of the primary's slots.
type Burst struct{ Start, Length uint64 }

// Recording is a primary from its first burst to its last. It implements channel.Bursts.
type Recording struct {
	Kind   string // of file, in words
	Slot   time.Duration
	Bursts []Burst  // at least one; in order from slot 0, with a vacant slot between any two
	Notes  []string // what the file left in doubt
}

// Counts sum up a recording.
type Counts struct {
	Slots     uint64 `json:"slots"`
	BusySlots uint64 `json:"busy_slots"`
	Bursts    uint64 `json:"bursts"`
}

// Counts sums up one playing.
func (r *Recording) Counts() Counts {
	c := Counts{Bursts: uint64(len(r.Bursts))}
	for _, burst := range r.Bursts {
		c.Slots, c.BusySlots = burst.Start+burst.Length, c.BusySlots+burst.Length
	}
	return c
}

// Means returns the paper's T_pac and T_int, with the gap of over one slot that its model needs.
func (c Counts) Means() (tPac, tInt float64) {
	tPac = float64(c.BusySlots) / float64(c.Bursts)
	return tPac, max(float64(c.Slots)/float64(c.Bursts), tPac+1.01)
}

// Play gives the bursts in a loop, in which the first follows the last at once.
func (r *Recording) Play(*rand.Rand) func() (gap, length uint64) {
	next, now := 0, uint64(0)
	return func() (gap, length uint64) {
		if next == len(r.Bursts) {
			next, now = 0, 0
		}
		burst := r.Bursts[next]
		gap, next, now = burst.Start-now, next+1, burst.Start+burst.Length
		return gap, burst.Length
	}
}
