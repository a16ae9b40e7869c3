package forecast

import (
	"math/bits"

	"slotgate/histories/internal/estimate"
)

const (
	maxLookahead = 1024
	// listenFrom is the slot hash from which nobody starts a turn.
	listenFrom = 7. / 8
)

// A zone is what the latest grant allowed in a slot.
type zone uint8

const (
	unused zone = iota // it did not follow the forecast
	closed
	marginal
	open
	zones
)

// slotForecast is what was foreseen for a slot, and what was granted in it.
type slotForecast struct {
	slot     uint64
	revision uint32 // of the arrivals that cells rests on
	starts   uint32 // how many of them the lag cells rest on
	hash     float32
	hazard   float32 // the chance that the primary arrives, if it is off the air in the slot before
	cells    [features]uint8
	bin      uint8

	rank     uint8 // the bin as of the latest grant, which may have known less
	zone     zone
	mayStart bool
	mayKeep  bool
}

// window is a ring of the slots that a grant covers.
type window struct {
	revision uint32
	mask     uint64
	stale    slotForecast // what was granted for the slot under review, if wasStale
	wasStale bool
	slots    [maxLookahead]slotForecast
}

// forecast returns a slot's forecast from all that is known now.
func (f *Forecaster) forecast(slot uint64) *slotForecast {
	s := &f.window.slots[slot&f.window.mask]
	if s.slot != slot || s.revision != f.window.revision {
		f.revise(s, slot)
	}
	return s
}

// recall is forecast for a slot that has ended. It keeps the forecast that was granted, if that knew less.
func (f *Forecaster) recall(slot uint64) *slotForecast {
	s := &f.window.slots[slot&f.window.mask]
	if f.window.wasStale = s.slot == slot && s.zone != unused && s.revision != f.window.revision; f.window.wasStale {
		f.window.stale = *s
	}
	return f.forecast(slot)
}

// learn trains on the granted forecast too, so that the model comes to allow for the look-ahead.
func (f *Forecaster) learn(s *slotForecast, arrived float64) {
	if f.window.wasStale {
		f.model.learn(&f.window.stale, float32(arrived))
	}
	f.model.learn(s, float32(arrived))
	f.ranking.add(s, arrived)
}

func (f *Forecaster) revise(s *slotForecast, slot uint64) {
	if s.slot != slot || s.revision == 0 {
		*s = slotForecast{slot: slot, starts: f.arrivals.count - 1, hash: float32(estimate.SlotHash(slot))}
	}
	if s.starts != f.arrivals.count {
		f.model.describeLags(s, &f.arrivals)
	}
	s.revision, s.starts = f.window.revision, f.arrivals.count
	f.model.describeGap(s, &f.arrivals)
	f.model.predict(s)
	if s.zone == unused {
		s.rank = s.bin
	}
}

// Access is what a radio may do in a slot. After a busy slot or a failure it waits.
type Access struct {
	Start bool // transmit after an idle slot, with probability Q
	Keep  bool // transmit after its own success
}

// Q is the chance with which the radio starts where it may.
func (f *Forecaster) Q() float64 { return f.contention.q() }

// Lookahead tells the forecaster how many slots a grant covers.
func (f *Forecaster) Lookahead(slots int) {
	f.window.mask = min(uint64(1)<<bits.Len(uint(max(slots, 2)-1)), maxLookahead) - 1
}

// Grant returns the access to a slot within the look-ahead. Call it only while the forecast is in use.
//
// A turn ends by the slot's hash, with the same chance θ as by a draw. So every
// radio knows when its peers are silent, and hears the primary alone there.
func (f *Forecaster) Grant(slot uint64) Access {
	s := f.forecast(slot)
	switch s.rank = s.bin; {
	case int(s.bin) > f.level.bin, f.change.suspected(), f.use.waiting:
		s.zone = closed
	case int(s.bin) == f.level.bin:
		s.zone = marginal
	default:
		s.zone = open
	}
	s.mayKeep = s.zone >= marginal && !f.endsTurns(s)
	s.mayStart = s.mayKeep && !s.listening() && (s.zone == open || s.hash < f.level.starts)
	return Access{s.mayStart, s.mayKeep}
}

func (f *Forecaster) endsTurns(s *slotForecast) bool { return float64(s.hash) >= 1-f.setup.Theta }

func (s *slotForecast) listening() bool { return s.hash >= listenFrom }
