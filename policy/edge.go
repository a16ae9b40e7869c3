package policy

import "math"

// edgeBelow finds where the limit is met, below an ln q that breaks it.
func (s search) edgeBelow(over sample, r float64) candidate {
	lo, _, _ := s.span()
	excess := func(x float64) float64 { return s.excess(x, r) }
	// T_col falls at most about in step with q, so the edge is at least over.y away.
	for stride := 2*min(over.y, 20) + 0.1; over.x > lo; stride *= 2 {
		x := max(over.x-stride, lo)
		next := sample{x, excess(x)}
		if next.y <= 0 {
			return s.onEdge(findRoot(excess, next, over, rootTolerance), r)
		}
		over = next
	}
	return candidate{q: s.clamp(math.Exp(lo)), r: r, score: -s.limit * math.Exp(over.y)}
}

// edgeInR meets the limit with r, when q is already at its floor.
func (s search) edgeInR(best candidate, tooBold float64) candidate {
	lo, _, _ := s.span()
	excess := func(r float64) float64 { return s.excess(lo, r) }
	under, over := sample{best.r, excess(best.r)}, sample{tooBold, excess(tooBold)}
	if !(under.y < 0 && over.y > 0) {
		return best
	}
	return s.onEdge(lo, findRoot(excess, under, over, rootTolerance))
}

func (s search) onEdge(x, r float64) candidate {
	q := s.clamp(math.Exp(x))
	ps, tCol := s.given(q, r, s.limit)
	return candidate{q: q, r: r, score: ps * (s.gap() - tCol) / s.TInt, binding: true}
}
