package wifi

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/frame"
)

// statusTimeout is how long the card may keep a frame before it counts as lost.
const statusTimeout = time.Second

// flight is one attempt at the head of the queue.
type flight struct {
	from     frame.Addr
	sequence uint32
	slot     uint64
	waited   time.Duration
}

func (f *flight) is(echo frame.Data) bool {
	return f != nil && echo.From == f.from && echo.Sequence == f.sequence && echo.Slot == uint32(f.slot)
}

// transmit sends the head of the queue in the current slot, or holds it.
func (s *station) transmit() error {
	slot, d := s.current.number, s.queue.head()
	if d == nil || s.flight != nil {
		return nil // behind a frame that the card still has, another would leave at any time
	}
	if err := s.listenUntil(s.start(slot) + s.guard); err != nil {
		return err
	}
	d.From, d.Slot = s.address, uint32(slot)
	s.packet = d.AppendInjection(s.packet[:0], s.rate)
	if !s.fits(slot, s.clock.Now(), len(d.Ethernet)) {
		s.counts.held++
		s.wokeLate()
		return nil
	}
	switch err := s.antenna.Inject(s.packet); {
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.ENOBUFS):
		s.counts.held++
		return nil
	case err != nil:
		return err
	}
	s.current.sent, s.flight = true, &flight{from: s.address, sequence: d.Sequence, slot: slot}
	s.counts.attempts++
	return nil
}

// land takes the card's word on the frame in flight, and says whether it came within the frame's slot.
func (s *station) land(echo frame.Capture, slot uint64) bool {
	inTime := slot == s.flight.slot && slot == s.current.number
	if inTime {
		s.current.answered, s.current.acked = !echo.To.IsGroup(), echo.Acked && echo.Retries == 0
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

func (s *station) expireFlight() {
	if s.flight == nil {
		return
	}
	if s.flight.waited += s.slot; s.flight.waited > statusTimeout {
		s.noStatus()
		s.current.doubt = true
		s.settle(false)
	}
}

func (s *station) settle(acked bool) {
	s.flight = nil
	if acked {
		s.counts.acked++
	}
	to := s.queue.head().To
	if abandoned := s.queue.settle(acked); abandoned > 0 {
		s.counts.dropped += uint64(abandoned)
		s.peerGone(to, abandoned)
	}
}
