package policy

import "math"

// cycleBySums is the cycleFunc for perfect sensing.
//
// An off period is a series of rounds, each opened by an idle slot. Weighting
// a round's slots by the chance that the primary is still away gives both the
// share of each kind of slot, and the chance that the primary arrives after one.
func cycleBySums(s *setting, q, r, stay float64) (ps, tCol float64) {
	return sumRound(float64(s.Users), q, r, stay, s.P2).cycle(s, r, stay)
}

// cycle gives P_s and T_col when every idle slot opens such a round.
func (round round) cycle(s *setting, r, stay float64) (ps, tCol float64) {
	// A run of successes weighs 1/release; scaling by release keeps a tiny θ finite.
	release := 1 - stay + stay*s.Theta
	length := release*(1+round.collisions) + round.wins
	afterSuccess := 1 - s.Theta
	if !s.P1 {
		afterSuccess *= attempts(r, s.P2)
	}
	return round.wins / length, (release*round.harm + round.wins*afterSuccess) / length
}

// attempts is how often a user transmits in a row, on average, if it always fails.
func attempts(r float64, bound int) float64 {
	if bound == 0 {
		return 1 / (1 - r)
	}
	sum := 0.0
	for range bound {
		sum = 1 + r*sum
	}
	return sum
}

// A round holds weighted sums over the contention that follows one idle slot.
type round struct {
	collisions float64 // slots in which secondaries collide
	wins       float64 // first successes
	harm       float64 // the primary's collisions, were it to arrive after the idle slot or a collision
}

// sumRound uses that a user is still transmitting j slots into a contention
// with probability q·rʲ, whatever the others do.
func sumRound(n, q, r, stay float64, bound int) round {
	var sum round
	weight := stay // of slot j
	arrived := 1.0 // weight of the slots before j, after each of which the primary may arrive
	won := 0.0     // the part of arrived·busy in which a lone user had already won
	lone := 0.0    // weighted chance that one user was alone in slot j-1
	p := q
	for j := 0; j < bound || bound == 0 && n*p > seriesLoad; j++ {
		busy, one := transmitters(n, p)
		sum.collisions += weight * (busy - one)
		sum.wins += weight*one - stay*r*lone
		sum.harm += arrived*busy - won
		lone = weight * one
		won = r * (won + lone)
		arrived += weight
		weight *= stay
		p *= r
	}
	if bound == 0 {
		busy, weighted, one, later := sumSeries(n, p, r, stay)
		sum.collisions += weight * (weighted - one)
		sum.wins += weight*one*(1-stay*r) - stay*r*lone
		sum.harm += arrived*busy + weight*later - (won+weight*one*r)/(1-r)
	}
	sum.wins = max(sum.wins, 0)
	return sum
}

// seriesLoad is the mean number of transmitters below which sumSeries is short and loses no digits.
const seriesLoad = 2

// sumSeries sums over all slots j ≥ 0 of a contention that starts with
// probability p. Expanded in powers of p, each sum over j is geometric.
//
//	busy      Σ P(someone transmits in j)
//	weighted  Σ stayʲ P(someone transmits in j)
//	one       Σ stayʲ P(one user transmits in j)
//	later     Σ (1 + stay + … + stayʲ⁻¹) P(someone transmits in j)
func sumSeries(n, p, r, stay float64) (busy, weighted, one, later float64) {
	term, ratio := n*p, r
	for k := 1.0; math.Abs(term) > 1e-17*n*p; k++ {
		plain, discounted := 1/(1-ratio), term/(1-stay*ratio)
		busy += term * plain
		weighted += discounted
		one += k * discounted
		later += ratio * plain * discounted
		term *= (k - n) * p / (k + 1)
		ratio *= r
	}
	return busy, weighted, one, later
}

// transmitters gives the chances that at least one, and exactly one, of n users
// transmits, when each does so with probability p.
func transmitters(n, p float64) (busy, one float64) {
	silent, notSilent := allSilent(n-1, p)
	return p + (1-p)*notSilent, n * p * silent
}

// allSilent returns (1-p)ⁿ and its complement, each to full precision.
func allSilent(n, p float64) (silent, notSilent float64) {
	if n <= 0 {
		return 1, 0
	}
	exponent := n * math.Log1p(-p)
	if exponent < -0.5 {
		silent = math.Exp(exponent)
		return silent, 1 - silent
	}
	notSilent = -math.Expm1(exponent)
	return 1 - notSilent, notSilent
}
