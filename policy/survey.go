package policy

import "math"

// survey is the slow search for when the paper's floor on q rules out the usual
// optimum. What is left has several peaks: the users all collide at first, and
// thin out to one in the second slot, or the third, or later.
func (s search) survey() candidate {
	lo, hi := math.Log(s.lowest), math.Log(1-s.lowest)
	best := candidate{score: math.Inf(-1)}
	climbAll(lo, math.Log(maxSearchR), func(y float64) float64 {
		r := s.clamp(math.Exp(y))
		return climbAll(lo, hi, func(x float64) float64 {
			c := s.at(x, r)
			if excess := s.excess(x, r); excess > 0 {
				c.score = -excess
			} else {
				c.binding = excess > -1e-6
			}
			if c.score > best.score {
				best = c
			}
			return c.score
		})
	})
	return best
}

// climbAll returns the highest of the peaks of f that a grid on [lo, hi] reveals.
func climbAll(lo, hi float64, f func(float64) float64) float64 {
	const steps = 48
	var grid [steps + 1]sample
	for i := range grid {
		x := lo + (hi-lo)*float64(i)/steps
		grid[i] = sample{x, f(x)}
	}
	highest := grid[0].y
	for i, here := range grid {
		left, right := grid[max(i-1, 0)], grid[min(i+1, steps)]
		if here.y >= max(left.y, right.y) && here.y-min(left.y, right.y) > 1e-12 {
			// The limit cuts peaks off sharply, so this needs a finer tolerance than a smooth top.
			highest = max(highest, findPeak(f, left.x, right.x, here.x, 1e-9).y)
		}
	}
	return highest
}
