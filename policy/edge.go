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

// edgeInR finds the r below top, if any, past which even the paper's lowest q breaks the limit.
func (s search) edgeInR(top float64) (edge candidate, found bool) {
	if s.model != Paper {
		return edge, false
	}
	lo, _, _ := s.span()
	excess := func(r float64) float64 { return s.excess(lo, r) }
	under, over := sample{s.lowest, excess(s.lowest)}, sample{top, excess(top)}
	if !(under.y < 0 && over.y > 0) {
		return edge, false
	}
	return s.onEdge(lo, findRoot(excess, under, over, rootTolerance)), true
}

func (s search) onEdge(x, r float64) candidate {
	q := s.clamp(math.Exp(x))
	ps, tCol := s.given(q, r, s.limit)
	return candidate{q: q, r: r, score: ps * (s.gap() - tCol) / s.TInt, binding: true}
}
