package wifi

import (
	"time"

	"slotgate/histories"
	"slotgate/internal/wifi/frame"
	"slotgate/nlbridge"
)

// antenna is a monitor interface.
type antenna interface {
	Listen(timeout time.Duration, heard func(packet []byte, at time.Duration)) error
	Inject(packet []byte) error
	Overran() bool
}

type clock interface {
	Now() time.Duration
	Stepped() time.Duration
}

// gate is the daemon as the slot loop sees it.
type gate interface {
	Decide(slot uint64) nlbridge.Verdict
	Report(slot uint64, outcome histories.Outcome)
	// Restart forgets the slots so far.
	Restart()
}

// station is the slot loop of one card, from its set-up until it is lost. One goroutine runs it.
type station struct {
	timing
	*link
	*warnings
	address frame.Addr
	antenna antenna
	clock   clock
	gate    gate
	energy  *energySensor // nil without a survey
	trace   func(evidence)

	current   evidence
	lastHeard uint64  // the latest slot in which anything was heard
	flight    *flight // the frame that the card has not yet told of
	aligned   bool    // it has listened since the slot began
	packet    []byte
}

// runSlot sees the slot that is running to its end. Slots that it overslept are
// never reported, and so count as unknown.
func (s *station) runSlot() error {
	number := s.slotAt(s.clock.Now())
	s.current = evidence{number: number, heard: s.lastHeard == number, doubt: !s.aligned}
	s.current.verdict = s.gate.Decide(number)
	if err := s.collect(); err != nil {
		return err
	}
	if s.current.verdict == nlbridge.Transmit {
		if err := s.transmit(); err != nil {
			return err
		}
	}
	if err := s.listenUntil(s.start(number + 1)); err != nil {
		return err
	}
	s.conclude()
	return nil
}

func (s *station) listenUntil(deadline time.Duration) error {
	for {
		left := deadline - s.clock.Now()
		if err := s.antenna.Listen(min(left, s.slot), s.hear); err != nil {
			return err
		}
		// More than a slot is left only if the clock was stepped back.
		if left <= 0 || left > s.slot {
			return nil
		}
	}
}

func (s *station) conclude() {
	step := s.clock.Stepped()
	s.aligned = step == 0
	if step != 0 {
		s.clockStepped(step)
		s.lastHeard = 0
		s.gate.Restart()
		return
	}
	s.expireFlight()
	if s.antenna.Overran() {
		// What was dropped may belong to either side of the boundary.
		s.current.doubt, s.aligned = true, false
	}
	s.current.doubt = s.current.doubt || s.flight != nil
	if s.energy.inUse() {
		now := s.clock.Now()
		s.energy.weigh(&s.current, now)
		// A late reading takes in the start of the slot now running, which the next one then lacks.
		s.aligned = s.aligned && now%s.slot <= s.guard
	}
	s.gate.Report(s.current.number, s.current.outcome())
	s.counts.slots++
	s.trace(s.current)
}

// hear files a packet under the slot in which the kernel got it, however late it is read.
func (s *station) hear(packet []byte, at time.Duration) {
	capture, slot := frame.Parse(packet), s.slotAt(at)
	switch {
	case capture.Kind == frame.Echo && s.flight.is(capture.Data):
		if s.land(capture, slot) {
			return
		}
	case capture.Kind == frame.Ack && capture.To == s.address && s.current.sent:
		return
	case capture.Kind == frame.Received && capture.From != s.address:
		s.receive(capture.Data, slot)
	}
	s.lastHeard = slot
	s.current.heard = s.current.heard || slot == s.current.number
}

func (s *station) receive(d frame.Data, slot uint64) {
	if d.Slot != uint32(slot) {
		s.peerOutOfStep(d.From, int32(d.Slot-uint32(slot)))
	}
	if d.To == s.address || d.To.IsGroup() {
		s.deliver(d)
	}
}
