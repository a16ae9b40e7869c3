package wifi

import (
	"slotgate/histories"
	"slotgate/nlbridge"
)

// evidence is what the kernel showed of one slot.
type evidence struct {
	number  uint64
	verdict nlbridge.Verdict

	sent     bool // a frame went to the card in this slot
	answered bool // and the card told of its ACK, or of none, before the slot ended
	acked    bool // at the first attempt

	heard bool // somebody else used the channel
	doubt bool // something may have been missed
}

func (e evidence) outcome() histories.Outcome {
	switch {
	case e.sent && !e.answered:
		// A broadcast too. A success would let it run on into the primary's
		// burst, and a failure would pass for the primary's arrival.
		return histories.Unknown
	case e.sent && (!e.acked || e.heard):
		// Carrier sense lets two senders both get an ACK in one slot. To the protocol they collided.
		return histories.Failure
	case e.heard:
		return histories.Busy
	case e.doubt:
		return histories.Unknown
	case e.sent:
		return histories.Success
	}
	return histories.Idle
}
