package forecast

import "math"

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
type sensing [witnesses]struct{ lone, slots float64 }

const sensingMemory = 512 // lone slots

func (s *sensing) add(w witness, lone float64) {
	if w == nobody {
		return
	}
	s[w].slots++
	if s[w].lone += lone; s[w].lone > sensingMemory {
		for i := range s {
			s[i].lone, s[i].slots = s[i].lone/2, s[i].slots/2
		}
	}
}

// credit is the share of a witness's lone slots that the others bear out. It is 1 until they clearly do not.
func (s *sensing) credit(w, other witness) float64 {
	lone, slots := s[other].lone+s[peerTurn].lone, s[other].slots+s[peerTurn].slots
	if s[w].lone == 0 || slots == 0 {
		return 1
	}
	part := s[w].slots / (s[w].slots + slots)
	expected := part * (s[w].lone + lone)
	if s[w].lone < expected+2+3*math.Sqrt(expected*(1-part)) {
		return 1
	}
	return min((lone+1)/slots*s[w].slots/s[w].lone, 1)
}

// alarmCredit is the share of lone busy slots that are no false alarms.
func (s *sensing) alarmCredit() float64 { return s.credit(silence, ownTurn) }

// failureCredit is the share of the radio's lone failures that are no lost acknowledgements.
func (s *sensing) failureCredit() float64 { return s.credit(ownTurn, silence) }
