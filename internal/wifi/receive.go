package wifi

import (
	"time"

	"slotgate/internal/wifi/frame"
)

// strayLimit frames in a row from another frequency show a mistuned card. A few may be left from before it was tuned.
const strayLimit = 8

// hear files a packet under the slot in which the kernel got it, however late it is read.
func (s *station) hear(packet []byte, at time.Duration) {
	capture, slot, intact := frame.Parse(packet), s.slotAt(at), false
	s.checkFrequency(capture.MHz)
	switch {
	case capture.Kind == frame.Echo && s.takeEcho(&capture, slot):
		return
	case capture.Kind == frame.Control && capture.From == s.address && s.current.sent > 0:
		s.current.handshakes++
		return
	case capture.Kind == frame.Received && capture.From != s.address:
		if intact = s.accept(&capture.Data, s.address); intact {
			s.checkClock(&capture, at)
		}
	}
	if slot == s.current.number {
		s.current.others.add(&capture, intact)
	} else if slot > s.current.number {
		s.noteEarly(slot).add(&capture, intact)
	}
}

// noteEarly returns the record of a slot that has begun while the last is still being read.
func (s *station) noteEarly(slot uint64) *activity {
	if s.next.number != slot {
		s.next = evidence{number: slot}
	}
	return &s.next.others
}

func (s *station) checkFrequency(mhz int) {
	if mhz == s.mhz {
		s.strays = 0
	} else if mhz != 0 {
		s.strays, s.strayMHz = s.strays+1, mhz
	}
}

// checkClock compares the time of a peer's frame with the slot that the peer meant it for.
func (s *station) checkClock(c *frame.Capture, at time.Duration) {
	ahead := int32(c.Slot - uint32(s.slotAt(at)))
	if ahead < -1 || ahead > 1 {
		s.peerOutOfStep(c.From, ahead)
	}
	airtime := c.OnAir
	if airtime == 0 {
		airtime = s.rate.OnAir(frame.Size(len(c.Ethernet)))
	}
	delay := at%s.slot - time.Duration(ahead)*s.slot - airtime - s.guard
	if lag, ok := s.peer(c.From).timeFrame(c.Slot, delay); ok {
		s.counts.worst.note(c.From, lag)
		if lag.Abs() > s.guard {
			s.peerLags(c.From, lag)
		}
	}
}
