package wifi

import (
	"fmt"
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
	Report(slot uint64, outcome histories.Outcome, ownNetwork bool)
	// SetCommonSlots says whether the peers give slots the same numbers.
	SetCommonSlots(common bool)
	// Restart forgets the slots so far.
	Restart()
}

// station is the slot loop of one card, from its set-up until it is lost. One goroutine runs it.
type station struct {
	timing
	*link
	*warnings
	address   frame.Addr
	mhz       int
	maxFrames int // in a slot; 0 for as many as fit
	antenna   antenna
	clock     clock
	gate      gate
	energy    *energySensor // nil without a survey
	trace     func(evidence)

	current, next    evidence
	aligned          bool // it has listened since the slot began
	flight           flight
	echoesBroadcasts bool
	strays, strayMHz int // frames in a row that the card heard on another frequency
	packet           []byte
}

// runSlot sees the slot that is running to its end. Slots that it overslept are
// never reported, and so count as unknown.
func (s *station) runSlot() error {
	number := s.slotAt(s.clock.Now())
	s.current = evidence{number: number, verdict: s.gate.Decide(number), others: *s.noteEarly(number), incomplete: !s.aligned}
	if err := s.collect(); err != nil {
		return err
	}
	if s.current.verdict == nlbridge.Transmit {
		if err := s.transmit(); err != nil {
			return err
		}
	}
	if err := s.listenUntil(s.start(number+1), never); err != nil {
		return err
	}
	s.conclude()
	if s.strays >= strayLimit {
		return fmt.Errorf("the card hears frames on %d MHz, not %d MHz; 'slotgate doctor' may name a program that retunes it", s.strayMHz, s.mhz)
	}
	return nil
}

func never() bool { return false }

func (s *station) listenUntil(deadline time.Duration, done func() bool) error {
	for {
		left := deadline - s.clock.Now()
		if err := s.antenna.Listen(min(left, s.slot), s.hear); err != nil {
			return err
		}
		// More than a slot is left only if the clock was stepped back.
		if left <= 0 || left > s.slot || done() {
			return nil
		}
	}
}

func (s *station) conclude() {
	step := s.clock.Stepped()
	s.aligned = step == 0
	if step != 0 {
		s.clockStepped(step)
		s.next = evidence{}
		s.gate.Restart()
		return
	}
	s.expireFlight()
	if s.antenna.Overran() {
		// What was dropped may belong to either side of the boundary.
		s.current.incomplete, s.aligned = true, false
	}
	if s.energy.inUse() {
		now := s.clock.Now()
		s.energy.weigh(&s.current, now)
		// A late reading takes in the start of the slot now running, which the next one then lacks.
		s.aligned = s.aligned && now%s.slot <= s.guard
	}
	s.gate.Report(s.current.number, s.current.outcome(), s.current.ownNetwork())
	s.counts.worst.pass(s.slot)
	s.gate.SetCommonSlots(s.counts.worst.lag.Abs() < s.slot/2)
	s.counts.slots++
	s.trace(s.current)
}
