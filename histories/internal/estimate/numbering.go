package estimate

import "slotgate/histories"

const (
	// recordSlots is how long the longest run takes to be forgotten.
	recordSlots = 32768
	// originDelay is the longest look-ahead, so that no slot that was granted is renumbered.
	originDelay = 1024
)

// numbering gives slots the numbers that are hashed. Where drivers do not number
// them alike, users count from an event that all of them hear: the end of the longest busy
// run of late. Sensing errors can defeat that, so nothing rests on it until peers are heard to agree.
type numbering struct {
	plain         bool     // the driver's own numbers are used
	plainContrast contrast // by those numbers, as a driver may have common ones and not say so

	offset, nextOffset uint64
	nextFrom           uint64 // the slot from which nextOffset holds

	record     float64 // the length to beat
	recordedAt uint64
	lastLength float64
	lastEnd    uint64
}

func (n *numbering) hash(slot uint64) float64 {
	switch {
	case n.plain:
		return SlotHash(slot)
	case slot >= n.nextFrom:
		return SlotHash(slot + n.nextOffset)
	}
	return SlotHash(slot + n.offset)
}

func (e *Estimator) renumber(slot uint64, o histories.Outcome) {
	switch {
	case o == histories.Idle && e.run.weight > 0:
		e.numbering.runEnded(slot, e.run.length)
	case e.last == histories.Idle && o <= histories.Busy:
		e.numbering.tryPlain(slot, e.policy.Open, one(o == histories.Busy))
	}
}

// runEnded takes the first idle slot after a run.
func (n *numbering) runEnded(slot uint64, length float64) {
	if length < 2 {
		return
	}
	// One idle slot does not end a run, as it may be a missed detection.
	holdsRecord := false
	if slot-uint64(length) == n.lastEnd+1 {
		length, holdsRecord = length+1+n.lastLength, n.recordedAt == n.lastEnd
	}
	n.lastEnd, n.lastLength = slot, length
	if !holdsRecord && length < n.record*(1-float64(slot-n.recordedAt)/recordSlots) {
		return
	}
	if slot >= n.nextFrom {
		n.offset = n.nextOffset
	}
	n.record, n.recordedAt = 1.1*length, slot
	n.nextOffset, n.nextFrom = Mix(uint64(length))-slot, slot+originDelay
}

// tryPlain takes a slot after an idle one in which the user was silent.
func (n *numbering) tryPlain(slot uint64, open, taken float64) {
	// So few open slots have as many closed ones after them whatever the user's share.
	switch hash := SlotHash(slot); {
	case hash < min(open, 1./64):
		n.plainContrast.open(taken)
		evidence := n.plainContrast.sigmas()
		n.plain = evidence > sure+1.5 || n.plain && evidence > 2
	case hash >= MaxOpen:
		n.plainContrast.closed(taken)
	}
}
