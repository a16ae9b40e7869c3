package policy

import "fmt"

// Evaluate returns the figures of a protocol on a channel. It fails if an input
// is out of range, or if the collisions leave the primary no time to finish its bursts.
func Evaluate(model Model, channel Channel, protocol Protocol) (Metrics, error) {
	s := newSetting(model, channel, protocol)
	if err := s.check(); err != nil {
		return Metrics{}, err
	}
	metrics, stable := s.metrics(protocol.Q, protocol.R)
	if !stable {
		return Metrics{}, fmt.Errorf("with q = %g and r = %g, collisions fill the gap between the primary's bursts (t_int − t_pac = %g), so its queue grows for ever; lower q or r, or raise t_int",
			protocol.Q, protocol.R, s.gap())
	}
	return metrics, nil
}

// A setting is all that stays fixed while q and r vary; it ignores Protocol.Q and Protocol.R.
type setting struct {
	Channel
	Protocol
	model Model
	cycle cycleFunc
}

// A cycleFunc gives P_s and T_col over one off period and the burst that ends
// it, when the primary stays away in each further slot with probability stay.
type cycleFunc func(s *setting, q, r, stay float64) (ps, tCol float64)

func newSetting(model Model, channel Channel, protocol Protocol) setting {
	s := setting{Channel: channel, Protocol: protocol, model: model, cycle: cycleBySums}
	if channel.Miss > 0 {
		s.cycle = cycleWithMisses
	}
	return s
}

// gap is the mean off period if the primary never collides.
func (s *setting) gap() float64 { return s.TInt - s.TPac }

// room is the T_col at which the off periods can shrink no further.
func (s *setting) room() float64 {
	if s.model == Paper {
		return s.gap()
	}
	return s.gap() - 1
}

// given evaluates (q, r) with off periods shortened by tCol collisions.
func (s *setting) given(q, r, tCol float64) (float64, float64) {
	if s.model == Paper {
		return s.cycle(s, q, r, 1)
	}
	return s.cycle(s, q, r, max(0, 1-1/(s.gap()-tCol)))
}

// metrics evaluates (q, r), and reports whether the primary keeps up with its traffic.
func (s *setting) metrics(q, r float64) (Metrics, bool) {
	ps, tCol := s.given(q, r, 0)
	if s.model == Exact && tCol > 0 {
		ps, tCol = s.settle(q, r, tCol)
	}
	cs := ps * (s.gap() - tCol) / s.TInt
	return Metrics{Ps: ps, TCol: tCol, Pc: Eta(tCol, s.TPac), Cs: cs, C: cs + s.TPac/s.TInt}, tCol < s.room()
}

// settle finds the T_col that the off periods it leaves give back, starting
// from first, the T_col of off periods that nothing has shortened.
func (s *setting) settle(q, r, first float64) (ps, tCol float64) {
	const tolerance = 1e-13
	excess := func(guess float64) float64 {
		ps, tCol = s.given(q, r, guess)
		return (tCol - guess) / first
	}
	below := sample{0, 1}
	for reach := 1.0; ; reach *= 2 {
		guess := min(below.x+reach*below.y*first, s.room())
		next := sample{guess, excess(guess)}
		switch {
		case next.y < -tolerance:
			findRoot(excess, next, below, tolerance)
			return ps, tCol
		case !(next.y > tolerance) || guess == s.room():
			return ps, tCol
		}
		below = next
	}
}
