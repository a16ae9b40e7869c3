package forecast

import (
	"math"

	"slotgate/histories"
)

// A witness is how a radio would learn of a lone slot of the primary.
type witness uint8

const (
	nobody   witness = iota // it could be peers that collide
	silence                 // all radios wait, so a false alarm looks the same
	ownTurn                 // it transmits, so a lost acknowledgement looks the same
	peerTurn                // a peer's frame is spoilt
	witnesses
)

func (f *Forecaster) witness(s *slotForecast, own bool) witness {
	switch {
	case f.last == idle && s.listening(), f.last == frame && !s.mayKeep, f.last == garbled:
		return silence
	case f.last == idle:
		return nobody
	case own:
		return ownTurn
	default:
		return peerTurn
	}
}

// sensing counts lone garbled slots among the open ones. The primary shows to every
// witness alike, so what one of them has in excess is a fault of the radio's own.
type sensing struct {
	by [witnesses]struct{ lone, slots float64 }
	// unanswered counts the radio's failures since it last heard anybody.
	unanswered int
	// turnLike is the share of long runs after an idle slot that began in a listening slot.
	turnLike rate
}

const (
	sensingMemory  = 512 // lone slots
	mostUnanswered = 32
)

func (s *sensing) add(w witness, lone float64) {
	if w == nobody {
		return
	}
	s.by[w].slots++
	if s.by[w].lone += lone; s.by[w].lone > sensingMemory {
		for i := range s.by {
			s.by[i].lone, s.by[i].slots = s.by[i].lone/2, s.by[i].slots/2
		}
	}
}

// credit is the share of a witness's lone slots that the others bear out. It is 1 until they clearly do not.
func (s *sensing) credit(w witness, others ...witness) float64 {
	var lone, slots float64
	for _, other := range others {
		lone, slots = lone+s.by[other].lone, slots+s.by[other].slots
	}
	if s.by[w].lone == 0 || slots == 0 {
		return 1
	}
	part := s.by[w].slots / (s.by[w].slots + slots)
	expected := part * (s.by[w].lone + lone)
	if s.by[w].lone < expected+2+3*math.Sqrt(expected*(1-part)) {
		return 1
	}
	return min((lone+1)/slots*s.by[w].slots/s.by[w].lone, 1)
}

// alarmCredit is the share of lone busy slots that are no false alarms.
func (s *sensing) alarmCredit() float64 { return s.credit(silence, ownTurn, peerTurn) }

// failureCredit is the share of the radio's lone failures that are no lost acknowledgements.
// A radio that hears nobody has no such excuse.
func (s *sensing) failureCredit() float64 {
	if s.unanswered > mostUnanswered {
		return 1
	}
	return s.credit(ownTurn, silence, peerTurn)
}

// faulty also covers radios that miss a frame, and spoil the turn that it was part of.
func (s *sensing) faulty() bool {
	return min(s.alarmCredit(), s.failureCredit(), s.credit(peerTurn, silence)) < 1
}

func (s *sensing) observe(o histories.Outcome) {
	switch o {
	case histories.Busy:
		s.unanswered = 0
	case histories.Failure:
		s.unanswered = min(s.unanswered, mostUnanswered) + 1
	default:
	}
}

func (s *sensing) garbled(r *garbledRun) {
	if r.after == idle && r.length >= 4 {
		s.turnLike.add(one(r.first.listening()), 512)
	}
}

// missesPeers reports that long runs shun the listening slots, as the primary's cannot: SOURCES fails to mark the peers' turns.
func (s *sensing) missesPeers() bool {
	expected := (1 - listenFrom) * s.turnLike.trials
	return s.turnLike.hits < min(expected-3*math.Sqrt(expected)-1, 0.7*expected)
}
