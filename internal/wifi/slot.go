package wifi

import (
	"time"

	"slotgate/histories"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// evidence is what the kernel showed of one slot.
type evidence struct {
	number  uint64
	verdict nlbridge.Verdict

	sent       int           // frames that went to the card in this slot
	acked      int           // at their first attempt, and before the slot ended
	handshakes int           // RTS, CTS and ACK frames heard for them
	failed     bool          // one was not acknowledged so
	airtime    time.Duration // of those that the card is known to have sent, at least

	others     activity
	incomplete bool // something may have been missed
}

// activity is what others put on the air in one slot.
type activity struct {
	heard   bool
	airtime time.Duration // of the frames heard, at least

	sender  frame.Addr // of the last
	intact  int        // frames of the gated link
	foreign bool       // there was more than one sender, damage, or another network
}

func (a *activity) add(c *frame.Capture, intact bool) {
	a.foreign = a.foreign || !intact && c.Kind != frame.Control || a.heard && c.From != a.sender
	a.heard, a.sender, a.airtime = true, c.From, a.airtime+c.OnAir
	if intact {
		a.intact++
	}
}

// outcome is the worst that any of the slot's frames met.
func (e evidence) outcome() histories.Outcome {
	switch {
	case e.failed, e.acked > 0 && e.others.heard:
		// Carrier sense lets two senders both get an ACK in one slot. To the protocol they collided.
		return histories.Failure
	case e.sent > 0 && e.acked == 0:
		// A broadcast too. A success would let it run on into the primary's
		// burst, and a failure would pass for the primary's arrival.
		return histories.Unknown
	case e.others.heard:
		return histories.Busy
	case e.incomplete:
		return histories.Unknown
	case e.sent > 0:
		return histories.Success
	}
	return histories.Idle
}

// ownNetwork says whether the slot held one peer's intact frames, and nothing else.
func (e evidence) ownNetwork() bool {
	return e.sent == 0 && e.others.intact > 0 && !e.others.foreign && !e.incomplete
}
