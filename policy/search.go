package policy

import "math"

const (
	// highestLoad is far above any optimum's N·q: one user wins most often at N·q = 1.
	highestLoad = 4
	// maxSearchR makes 20 attempts in a row on average. Beyond it the sums grow long and gain next to nothing.
	maxSearchR = 0.95

	peakTolerance = 1e-5  // in r and in ln q; C_s is flat there, so its error is about the square
	rootTolerance = 1e-11 // in ln T_col
)

// A search maximises C_s over r, and for each r over ln q.
type search struct {
	*setting
	limit  float64 // on T_col
	lowest float64 // of q and r
}

// A candidate is the best that one r allows.
type candidate struct {
	q, r    float64
	score   float64 // C_s, or minus T_col if no q meets the limit
	binding bool
}

func (c candidate) feasible() bool { return c.score >= 0 }

func newSearch(s *setting, gamma float64) search {
	// Aiming a hair inside the limit lets a root be a hair off.
	limit := min(gamma, s.room()) * (1 - 4*rootTolerance)
	if s.model == Paper {
		return search{s, limit, paperMargin}
	}
	return search{s, limit, 0}
}

func (s search) run() candidate {
	corner := s.bestAt(s.lowest)
	if s.model == Paper && (!corner.feasible() || float64(s.Users)*s.lowest > 1) {
		return s.survey()
	}
	// Under a tight limit no retry pays for the collision that it risks.
	if !corner.feasible() || s.bestAt(s.lowest+1e-3).score <= corner.score*(1+rootTolerance) {
		return corner
	}
	top := s.highestR()
	if edge, found := s.edgeInR(top); found {
		if s.bestAt(max(edge.r-peakTolerance, s.lowest)).score <= edge.score {
			return edge
		}
		top = edge.r
	}
	return s.climb(corner, top)
}

// climb improves on best with an r up to top.
func (s search) climb(best candidate, top float64) candidate {
	try := func(r float64) float64 {
		c := s.bestAt(r)
		if c.score > best.score {
			best = c
		}
		return c.score
	}
	findPeak(try, s.lowest, top, min(0.3, (s.lowest+top)/2), peakTolerance)
	if top-best.r < 4*peakTolerance {
		try(top)
	}
	return best
}

func (s search) highestR() float64 {
	if s.P2 == 0 || s.P2 > 20 {
		return maxSearchR
	}
	return 1 - s.lowest
}

// bestAt relies on T_col rising with q for as long as C_s does.
func (s search) bestAt(r float64) candidate {
	lo, usual, hi := s.span()
	if excess := s.excess(usual, r); excess > 0 {
		edge := s.edgeBelow(sample{usual, excess}, r)
		if !edge.feasible() {
			return edge
		}
		hi = math.Log(edge.q)
		if hi-peakTolerance <= lo || s.at(hi-peakTolerance, r).score <= edge.score {
			return edge
		}
		usual = max(hi-1, (lo+hi)/2)
	}
	peak := s.peak(lo, hi, usual, r)
	x := math.Log(peak.q)
	if excess := s.excess(x, r); excess > 0 {
		return s.edgeBelow(sample{x, excess}, r)
	}
	return peak
}

// span gives the range of ln q that can hold the optimum, and its usual place.
func (s search) span() (lo, usual, hi float64) {
	n := float64(s.Users)
	// At this q, even the longest runs and bursts stay far inside the limit.
	safe := min(s.limit, 1) * s.Theta / (1e3 * n * (1 + s.Miss*s.TPac))
	floor := max(safe, 1e-300)
	if s.model == Paper {
		floor = s.lowest
	}
	return math.Log(floor), math.Log(s.clamp(1 / n)), math.Log(s.clamp(max(highestLoad/n, 2*floor)))
}

func (s search) clamp(q float64) float64 { return min(max(q, s.lowest), 1-s.lowest) }

// excess is positive where q = eˣ breaks the limit. On the limit T_col is
// known, and with it the off period, so there is nothing to settle.
func (s search) excess(x, r float64) float64 {
	_, tCol := s.given(s.clamp(math.Exp(x)), r, s.limit)
	return math.Log(tCol / s.limit)
}

func (s search) at(x, r float64) candidate {
	q := s.clamp(math.Exp(x))
	metrics, stable := s.metrics(q, r)
	if !stable {
		return candidate{q: q, r: r, score: -metrics.TCol}
	}
	return candidate{q: q, r: r, score: metrics.Cs}
}

// peak ignores the limit.
func (s search) peak(lo, hi, start, r float64) candidate {
	score := func(x float64) float64 { return s.at(x, r).score }
	// The peak is seldom far from the start, and a narrow bracket saves steps.
	from, to := max(lo, start-0.5), min(hi, start+0.5)
	top := findPeak(score, from, to, start, peakTolerance)
	if from > lo && top.x-from < 0.01 || to < hi && to-top.x < 0.01 {
		top = findPeak(score, lo, hi, top.x, peakTolerance)
	}
	// A climb stops just short of the floor, where C_s is not flat.
	if top.x-lo < 4*peakTolerance {
		if floor := s.at(lo, r); floor.score > top.y {
			return floor
		}
	}
	return candidate{q: s.clamp(math.Exp(top.x)), r: r, score: top.y}
}
