package wifi

import (
	"time"

	"slotgate/internal/wifi/frame"
)

const (
	// releasedRun frames in a row, numbered one apart, show a sender of the first release. Damage does not do that.
	releasedRun = 2
	// releasedGap is less than the step between any two sequence numbers that hold a length.
	releasedGap = 512

	// lagWindow is how many of a peer's slots make one estimate of its clock.
	lagWindow = 8
	// lagMemory is for how long an estimate stands once the peer is no longer heard.
	lagMemory = time.Minute
)

type peerKind uint8

const (
	stranger peerKind = iota
	checking          // its frames have a checksum
	released          // it runs the first release, whose frames have none
)

// peer is what the link knows of another card.
type peer struct {
	kind     peerKind
	sequence uint32 // of its last intact frame

	unchecked uint32 // the last sequence number that came with no right checksum
	run       int

	slot     uint32 // of its last frame
	slots    int    // seen in this window
	earliest time.Duration
}

// admit says whether a frame is intact, as far as can be told, and whether it is the last one again.
func (p *peer) admit(d *frame.Data) (intact, repeated bool) {
	known := p.kind != stranger
	switch {
	case !d.Unchecked:
		p.kind, p.run = checking, 0
	case p.isReleased(d):
		p.kind = released
	default:
		return false, false
	}
	repeated, p.sequence = known && p.sequence == d.Sequence, d.Sequence
	return true, repeated
}

// isReleased tells a frame that never had a checksum from one that is damaged.
func (p *peer) isReleased(d *frame.Data) bool {
	step := d.Sequence - p.unchecked
	if p.unchecked = d.Sequence; step == 1 {
		p.run++
	} else if step != 0 {
		p.run = 0
	}
	return p.kind == released && step < releasedGap || p.run >= releasedRun || p.kind != checking && !d.Marked()
}

// timeFrame takes how long after the guard a frame began, and at times returns the peer's lag.
// A frame can start late but never early, so the earliest of several shows the clock.
func (p *peer) timeFrame(slot uint32, delay time.Duration) (lag time.Duration, ok bool) {
	if p.slots == 0 || delay < p.earliest {
		p.earliest = delay
	}
	if slot != p.slot {
		p.slot, p.slots = slot, p.slots+1
	}
	if p.slots < lagWindow {
		return 0, false
	}
	p.slots = 0
	return p.earliest.Round(100 * time.Microsecond), true
}

// worstLag is the estimate of the peer whose clock is farthest from ours.
type worstLag struct {
	peer frame.Addr
	lag  time.Duration
	age  time.Duration
}

func (w *worstLag) note(peer frame.Addr, lag time.Duration) {
	if peer == w.peer || lag.Abs() >= w.lag.Abs() {
		*w = worstLag{peer: peer, lag: lag}
	}
}

func (w *worstLag) pass(elapsed time.Duration) {
	if w.age += elapsed; w.age > lagMemory {
		*w = worstLag{}
	}
}
