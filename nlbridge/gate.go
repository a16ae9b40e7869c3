package nlbridge

import (
	"errors"

	"slotgate/histories"
)

// Verdict is a gate's answer for one slot. Only Transmit lets a radio send.
type Verdict uint8

// The verdicts.
const (
	NoGrant Verdict = iota // no grant covers the slot
	Wait
	Transmit
)

// Gate is a driver's side of the grants, with no I/O: it keeps the latest
// grant and follows its table through the outcomes recorded since.
// The zero value starts at slot 0 and holds no grant.
type Gate struct {
	next   uint64 // the first slot with no outcome yet
	origin uint64 // the first slot that the gate knows of
	recent [MaxLookahead]histories.Outcome

	grant Grant
	width int    // of one of the grant's masks
	span  uint64 // slots that the grant covers; 0 with no grant
	state uint8  // as slot next begins, while the grant covers it
}

var (
	errGrantAhead = errors.New("a grant starts after the slots reported")
	errGrantStale = errors.New("a grant is older than the one held, or has run out")
)

// Reset drops the grant and the outcomes, and makes next the first slot to record.
func (g *Gate) Reset(next uint64) {
	g.next, g.origin, g.span = next, next, 0
}

// Accept replaces the grant held with a copy of a newer one. On error it changes nothing.
func (g *Gate) Accept(grant *Grant) error {
	if err := grant.check(); err != nil {
		return err
	}
	width := grant.maskWidth()
	span := uint64(len(grant.Masks) / width)
	switch {
	case grant.First > g.next:
		return errGrantAhead
	case grant.First < g.origin, g.span > 0 && grant.First <= g.grant.First, g.next-grant.First >= span:
		return errGrantStale
	}
	g.grant.First, g.state, g.width, g.span = grant.First, grant.State, width, span
	g.grant.Table = append(g.grant.Table[:0], grant.Table...)
	g.grant.Masks = append(g.grant.Masks[:0], grant.Masks...)
	for slot := grant.First; slot < g.next; slot++ {
		g.step(g.recent[slot%MaxLookahead])
	}
	return nil
}

// Record notes a slot's outcome. Slots skipped count as unknown; a slot already recorded is ignored.
func (g *Gate) Record(slot uint64, outcome histories.Outcome) {
	if slot < g.next {
		return
	}
	g.skipTo(slot)
	g.push(outcome)
}

// Decide gives the verdict for a slot. Earlier slots with no outcome yet count as unknown from now on.
func (g *Gate) Decide(slot uint64) Verdict {
	if slot < g.next {
		return NoGrant
	}
	g.skipTo(slot)
	offset := slot - g.grant.First
	if offset >= g.span {
		return NoGrant
	}
	if g.grant.Masks[int(offset)*g.width+int(g.state/8)]>>(g.state%8)&1 == 0 {
		return Wait
	}
	return Transmit
}

func (g *Gate) skipTo(slot uint64) {
	// No grant outlasts a longer gap, so only its end needs recording.
	if slot-g.next > MaxLookahead {
		g.next = slot - MaxLookahead
	}
	for g.next < slot {
		g.push(histories.Unknown)
	}
}

func (g *Gate) push(outcome histories.Outcome) {
	g.recent[g.next%MaxLookahead] = outcome
	g.next++
	if g.span > 0 {
		g.step(outcome)
	}
}

func (g *Gate) step(outcome histories.Outcome) {
	g.state = g.grant.Table[int(g.state)*tableColumns+int(outcome.Known())]
}
