package secondary

import (
	"slices"

	"slotgate/histories"
	"slotgate/policy"
)

// schedule turns a protocol and the draws into a grant's table and masks.
type schedule struct {
	draws draws
	rules histories.Rules
	table []byte
	width int // bytes in a mask

	afterIdle, afterSuccess, afterFailure uint64 // thresholds
	failureStates                         uint64 // as a mask

	// ring holds the masks of span slots twice over, so that a window starting
	// anywhere in its first half is contiguous.
	ring  []byte
	span  int // 0 when the masks are out of date
	head  int // where the mask of slot first lies
	first uint64
}

func (s *schedule) follow(p policy.Protocol) {
	if rules := (histories.Rules{P1: p.P1, P2: p.P2}); rules != s.rules || s.table == nil {
		s.setRules(rules)
	}
	s.afterIdle, s.afterSuccess, s.afterFailure = threshold(p.Q), threshold(1-p.Theta), threshold(p.R)
	s.span = 0
}

func (s *schedule) setRules(rules histories.Rules) {
	states := rules.States()
	s.rules, s.width, s.table = rules, (states+7)/8, s.table[:0]
	s.failureStates = 1<<states - 1<<histories.AfterFailure
	for state := range histories.State(states) {
		for outcome := range histories.Unknown {
			s.table = append(s.table, byte(rules.Next(state, outcome)))
		}
	}
}

// masks returns the masks of span slots from first, working out only those it does not hold.
func (s *schedule) masks(first uint64, span int) []byte {
	if span == s.span && first-s.first < uint64(span) {
		s.advance(int(first - s.first))
	} else {
		size := 2 * span * s.width
		s.ring = slices.Grow(s.ring[:0], size)[:size]
		s.span, s.head, s.first = span, 0, first-uint64(span)
		s.advance(span)
	}
	return s.ring[s.head*s.width:][:span*s.width]
}

// advance replaces the masks of the window's first slots with those of the slots after its end.
func (s *schedule) advance(slots int) {
	low, high := s.ring[:len(s.ring)/2], s.ring[len(s.ring)/2:]
	at, slot := s.head*s.width, s.first+uint64(s.span)
	for range slots {
		mask := s.mask(s.draws.at(slot))
		low[at], high[at] = byte(mask), byte(mask)
		for i := 1; i < s.width; i++ {
			mask >>= 8
			low[at+i], high[at+i] = byte(mask), byte(mask)
		}
		if slot, at = slot+1, at+s.width; at == len(low) {
			at = 0
		}
	}
	s.head, s.first = at/s.width, s.first+uint64(slots)
}

// mask lists the states that transmit on a draw. A user is in one state at a
// time, so the states can share the draw. Subtraction borrows where the draw is
// under a threshold, which spares three branches that cannot be predicted.
func (s *schedule) mask(draw uint64) uint64 {
	return (draw-s.afterIdle)>>63<<histories.AfterIdle |
		(draw-s.afterSuccess)>>63<<histories.AfterSuccess |
		-((draw-s.afterFailure)>>63)&s.failureStates
}
