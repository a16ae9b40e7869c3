package policy

// Band is a share of all slots, and the q that users have in them.
type Band struct{ Share, Q float64 }

// EvaluateBands is [Evaluate] with the exact model, for users that agree on a q for
// each slot, which replaces the protocol's. In slots outside the bands nobody starts.
// Off periods last TInt − TPac slots whatever collides, as for a primary that does not repeat.
func EvaluateBands(channel Channel, protocol Protocol, bands ...Band) (Metrics, error) {
	s := newSetting(Exact, channel, protocol)
	var mean round
	var stay, load float64
	for _, band := range bands {
		s.Q = band.Q
		if err := s.check(); err != nil {
			return Metrics{}, err
		}
		stay = max(0, 1-1/s.gap())
		one := sumRound(float64(s.Users), s.Q, s.R, stay, s.P2)
		mean.collisions += band.Share * one.collisions
		mean.wins += band.Share * one.wins
		mean.harm += band.Share * one.harm
		load += band.Share * float64(s.Users) * s.Q
	}
	ps, tCol := mean.cycle(&s, s.R, stay)
	// A user that misses a slot of a burst may start in the next.
	tCol += s.Miss * (s.TPac - 1) * load * attempts(s.R, s.P2)
	cs := ps * s.gap() / s.TInt
	return Metrics{Ps: ps, TCol: tCol, Pc: Eta(tCol, s.TPac), Cs: cs, C: cs + s.TPac/s.TInt}, nil
}
