package secondary

import (
	"encoding/binary"
	"slices"

	"slotgate/histories"
	"slotgate/histories/learning"
)

// schedule turns a protocol and the draws into a grant's table and masks.
type schedule struct {
	draws draws
	rules histories.Rules
	table []byte
	width int // bytes in a mask

	slots *learning.Estimator // for their hashes
	open  float64             // f

	// Thresholds for the draws. After an idle slot there is one for each load.
	afterIdleLight, afterIdleFull, afterSuccess, afterFailure uint64
	failureStates                                             uint64 // as a mask

	// ring holds the masks of span slots twice over, so that a window starting
	// anywhere in its first half is contiguous.
	ring  []byte
	span  int // 0 when the masks are out of date
	head  int // where the mask of slot first lies
	first uint64
}

func (s *schedule) follow(plan *Plan) {
	p := plan.Solution.Protocol
	if rules := (histories.Rules{P1: p.P1, P2: p.P2}); rules != s.rules || s.table == nil {
		s.setRules(rules)
	}
	light, full := p.Q, p.Q
	if s.open = plan.Open; s.open < 1 {
		light, full = openQ(plan.sharers, learning.LightLoad), openQ(plan.sharers, learning.FullLoad)
	}
	s.afterIdleLight, s.afterIdleFull = threshold(light), threshold(full)
	s.afterSuccess, s.afterFailure, s.span = threshold(1-p.Theta), threshold(p.R), 0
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
		mask := s.mask(slot)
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

// mask lists the states that transmit in a slot. A user is in one state at a
// time, so the states can share a draw. Subtraction borrows where the draw is
// under a threshold, which spares three branches that cannot be predicted.
func (s *schedule) mask(slot uint64) uint64 {
	draw, afterIdle := s.draws.at(slot), uint64(0)
	if draw < s.afterIdleFull {
		if hash := s.slots.Hash(slot); hash < s.open && (hash >= learning.LightOpen || draw < s.afterIdleLight) {
			afterIdle = 1
		}
	}
	return afterIdle<<histories.AfterIdle |
		(draw-s.afterSuccess)>>63<<histories.AfterSuccess |
		-((draw-s.afterFailure)>>63)&s.failureStates
}

// draws gives each slot number one uniform draw. Being a keyed hash, it needs
// no storage to give overlapping grants the same answer, wherever the numbers jump.
type draws struct{ inner, outer uint64 }

func newDraws(seed [32]byte) draws {
	word, mix := func(i int) uint64 { return binary.LittleEndian.Uint64(seed[8*i:]) }, learning.Mix
	inner := mix(word(0) + mix(word(1)+mix(word(2)+mix(word(3)+learning.Golden))))
	return draws{inner, mix(word(3) + mix(word(2)+mix(word(1)+mix(word(0)+inner))))}
}

const drawBits = 53

// at returns the slot's draw, below 1<<drawBits.
func (d draws) at(slot uint64) uint64 {
	return learning.Mix(learning.Mix(slot*learning.Golden+d.inner)^d.outer) >> (64 - drawBits)
}

// threshold returns the bound that a draw stays under with probability p.
func threshold(p float64) uint64 {
	if p > 0 {
		return uint64(min(p, 1) * (1 << drawBits))
	}
	return 0
}
