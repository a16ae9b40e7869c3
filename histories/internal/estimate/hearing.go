package estimate

import "slotgate/histories"

// transitions counts slots by the outcome before them and their own.
type transitions [histories.Unknown + 1][histories.Unknown]uint16

// A radio that hears finds the channel busy about as often as its transmissions fail.
const (
	deafRatio = 20
	// recoverySuccesses in a row show that the failures have stopped. Fewer do if nearly all failed, as when a peer was away.
	recoverySuccesses = 100
)

// hearingWindows are a short memory for gross failure, and a long one for any.
var hearingWindows = [...]struct{ slots, leastFailing float64 }{{2048, 0.25}, {65536, 0}}

// hearing tells whether the radio is deaf: its transmissions fail while it hears nothing.
type hearing struct {
	windows   [len(hearingWindows)]struct{ busy, busyAgain, failed, failedStarts rate }
	failing   float64 // the share of failures that showed it deaf; 0 if it is not
	successes float64 // in a row
	recovery  float64 // the successes that end deafness
}

func (h *hearing) deaf() bool { return h.failing > 0 }

func (h *hearing) review(fresh *transitions, slots float64) {
	var all [histories.Unknown]float64
	for _, row := range fresh {
		for outcome, count := range row {
			all[outcome] += float64(count)
		}
	}
	if h.successes += all[histories.Success]; all[histories.Failure] > 0 {
		h.successes = 0
	}
	afterIdle, afterBusy := &fresh[histories.Idle], &fresh[histories.Busy]
	for i, window := range hearingWindows {
		w, keep := &h.windows[i], 1-slots/window.slots
		w.busy.fadeIn(keep, all[histories.Busy], all[histories.Idle])
		w.busyAgain.fadeIn(keep, float64(afterBusy[histories.Busy]), float64(afterBusy[histories.Idle]))
		w.failed.fadeIn(keep, all[histories.Failure], all[histories.Success])
		w.failedStarts.fadeIn(keep, float64(afterIdle[histories.Failure]), float64(afterIdle[histories.Success]))
		failing := max(w.failed.lower(sure), w.failedStarts.lower(sure))
		if !h.deaf() && failing > window.leastFailing && w.failed.events >= 5 && !h.hears(i, failing) && h.successes < recoverySuccesses {
			h.failing = max(w.failed.value(), w.failedStarts.value())
			h.recovery = min(7/(w.failed.value()*w.failed.value()), recoverySuccesses)
		}
	}
	if h.deaf() && (h.hears(0, 2*h.failing) || h.successes >= h.recovery) {
		*h = hearing{}
	}
}

// hears is also true of a radio that hears little, but hears whole runs.
func (h *hearing) hears(window int, failing float64) bool {
	w := &h.windows[window]
	return w.busy.upper(1)*deafRatio > failing && w.busy.events >= 1 || w.busyAgain.lower(1) > 0.4
}

func (r *rate) fadeIn(keep, events, others float64) {
	r.events, r.slots = r.events*keep+events, r.slots*keep+events+others
}

const (
	// The channel is free after a silence of freeSlots, and freeGaps times the longest gap of late.
	freeSlots = 190_000
	freeGaps  = 10
	gapMemory = 100 // bursts
)

// silence measures how long the primary has been away.
type silence struct {
	Slots      float64 `json:"slots"`
	LongestGap float64 `json:"longest_gap"`
}

func (s *silence) end() { s.Slots, s.LongestGap = 0, max(s.Slots, s.LongestGap*(1-1./gapMemory)) }

func (s *silence) free() bool { return s.Slots >= max(freeSlots, freeGaps*s.LongestGap) }
