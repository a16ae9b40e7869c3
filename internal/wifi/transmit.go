package wifi

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/frame"
)

// statusTimeout is how long the card may keep a frame before it counts as lost.
const statusTimeout = time.Second

// flight is one attempt at the head of the queue, of which the card has not yet told.
type flight struct {
	active   bool
	sequence uint32
	slot     uint64
	waited   time.Duration
}

// transmit fills the current slot: one frame at a time, and the next once that is acknowledged.
func (s *station) transmit() error {
	slot := s.current.number
	if s.queue.head() == nil || s.flight.active {
		return nil // behind a frame that the card still has, another would leave at any time
	}
	err := s.listenUntil(s.start(slot)+s.guard, never)
	for sent := true; err == nil && sent && s.maySend(); {
		if sent, err = s.inject(); sent {
			// The frame's airtime is free for reading the TAP.
			err = errors.Join(s.refill(), s.listenUntil(s.start(slot+1), func() bool { return !s.flight.active }))
		}
	}
	return err
}

// maySend stops at the first frame that got no ACK, which a broadcast never does, and at any other sender.
func (s *station) maySend() bool {
	e := &s.current
	return e.acked == e.sent && !e.others.heard && s.strays < strayLimit &&
		s.queue.head() != nil && (s.maxFrames == 0 || e.sent < s.maxFrames)
}

// inject sends the head of the queue, or holds it.
func (s *station) inject() (sent bool, err error) {
	slot, first, d := s.current.number, s.current.sent == 0, s.queue.head()
	d.From, d.Slot, d.Unchecked = s.address, uint32(slot), s.mustGoUnchecked(d)
	s.packet = d.AppendInjection(s.packet[:0], s.rate)
	if !s.fits(slot, s.clock.Now(), len(d.Ethernet), first) {
		if first {
			s.counts.held++
			s.wokeLate()
		}
		return false, nil
	}
	switch err := s.antenna.Inject(s.packet); {
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.ENOBUFS):
		s.counts.held++
		return false, nil
	case err != nil:
		return false, err
	}
	s.flight = flight{active: true, sequence: d.Sequence, slot: slot}
	s.current.sent++
	s.counts.attempts++
	return true, nil
}

// takeEcho takes the card's word on the frame in flight, and says whether it came within the frame's slot.
func (s *station) takeEcho(echo *frame.Capture, slot uint64) (inTime bool) {
	if echo.From != s.address {
		return false
	}
	s.echoesBroadcasts = s.echoesBroadcasts || echo.To.IsGroup()
	if f := s.flight; !f.active || echo.Sequence != f.sequence || echo.Slot != uint32(f.slot) {
		return false
	}
	if inTime = slot == s.flight.slot && slot == s.current.number; inTime {
		s.credit(echo)
	} else {
		s.counts.late++
		s.leftLate()
	}
	if echo.Retries >= s.attempts {
		s.cardRetried(echo.Retries)
	}
	s.settle(echo.Acked)
	return inTime
}

func (s *station) credit(echo *frame.Capture) {
	s.current.airtime += s.rate.OnAir(frame.Size(len(echo.Ethernet)))
	if echo.Acked && echo.Retries == 0 {
		s.current.acked++
	} else if !echo.To.IsGroup() {
		s.current.failed = true
	}
}

// expireFlight ends each slot. Some cards, such as mt76's, never tell of a broadcast.
func (s *station) expireFlight() {
	if !s.flight.active {
		return
	}
	s.current.incomplete = true
	broadcast := s.queue.head().To.IsGroup()
	if s.flight.waited += s.slot; broadcast && !s.echoesBroadcasts {
		s.settle(false)
	} else if s.flight.waited > statusTimeout {
		s.echoesBroadcasts = s.echoesBroadcasts && !broadcast
		s.noStatus()
		s.settle(false)
	}
}

func (s *station) settle(acked bool) {
	s.flight.active = false
	if acked {
		s.counts.acked++
	}
	to := s.queue.head().To
	if abandoned := s.queue.settle(acked); abandoned > 0 {
		s.counts.dropped += uint64(abandoned)
		s.peerGone(to, abandoned)
	}
}
