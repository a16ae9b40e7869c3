package replay

import "slotgate/internal/lab/channel"

const (
	mostWindows      = 100
	leastWindowSlots = 100
)

// window counts a stretch of slots.
type window struct{ slots, attempts, collisions, successes float64 }

// Series counts a run in windows of equal length.
type Series struct {
	skip    uint64 // slots of warm-up still to come
	first   uint64
	slots   uint64
	played  uint64
	windows []window
}

// NewSeries prepares for a warm-up, which it leaves out, and then so many slots.
func NewSeries(warmup, slots uint64) *Series {
	return &Series{skip: warmup, first: warmup, slots: slots, windows: make([]window, max(min(slots/leastWindowSlots, mostWindows), 1))}
}

// Add counts the next slot.
func (s *Series) Add(slot channel.Slot) {
	if s.skip > 0 {
		s.skip--
		return
	}
	w := &s.windows[s.played*uint64(len(s.windows))/s.slots]
	s.played++
	w.slots++
	switch slot.Holder {
	case channel.PrimaryCollision:
		w.collisions++
		w.attempts++
	case channel.Primary:
		w.attempts++
	case channel.Secondary:
		w.successes++
	}
}
