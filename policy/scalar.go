package policy

import "math"

// A sample is a function's value y at x.
type sample struct{ x, y float64 }

// maxSteps ends a search that rounding keeps from converging.
const maxSteps = 100

// findRoot narrows neg.y ≤ 0 < pos.y by the Anderson–Björck method. It returns
// an x with |f(x)| ≤ tolerance, or else the nearest x at which f is negative.
func findRoot(f func(float64) float64, neg, pos sample, tolerance float64) float64 {
	var moved *sample
	for range maxSteps {
		x := neg.x + (pos.x-neg.x)*(neg.y/(neg.y-pos.y))
		if !between(x, neg.x, pos.x) {
			if x = (neg.x + pos.x) / 2; !between(x, neg.x, pos.x) {
				break
			}
		}
		y := f(x)
		if math.Abs(y) <= tolerance {
			return x
		}
		near, far := &pos, &neg
		if y < 0 {
			near, far = far, near
		}
		// An end that stays put counts for less each time, so both ends close in.
		if moved == near {
			far.y *= damping(y / near.y)
		}
		*near, moved = sample{x, y}, near
	}
	return neg.x
}

func between(x, a, b float64) bool { return min(a, b) < x && x < max(a, b) }

// damping never goes below a tenth, or a flat stretch would throw the next step to the far end.
func damping(ratio float64) float64 {
	if ratio < 1 {
		return max(1-ratio, 0.1)
	}
	return 0.5
}

// findPeak climbs from start to a maximum of f in (lo, hi) by Brent's method.
func findPeak(f func(float64) float64, lo, hi, start, tolerance float64) sample {
	const golden = 0.3819660112501051
	best := sample{start, f(start)}
	second, third := best, best
	var step, earlier float64
	for range maxSteps {
		if max(best.x-lo, hi-best.x) <= 2*tolerance {
			break
		}
		wider := hi - best.x
		if best.x-lo > wider {
			wider = lo - best.x
		}
		if v := vertex(best, second, third); math.Abs(v) < math.Abs(earlier)/2 && between(best.x+v, lo, hi) {
			step, earlier = v, step
		} else {
			step, earlier = golden*wider, wider
		}
		if math.Abs(step) < tolerance {
			step = math.Copysign(tolerance, wider)
		}
		next := sample{best.x + step, f(best.x + step)}
		if next.y > best.y {
			best, next = next, best
		}
		if next.x < best.x {
			lo = next.x
		} else {
			hi = next.x
		}
		switch {
		case next.y >= second.y || second == best:
			if next != second {
				second, third = next, second
			}
		case next.y >= third.y || third == best || third == second:
			third = next
		}
	}
	return best
}

// vertex is the distance from a to the vertex of the parabola through a, b and c, or NaN.
func vertex(a, b, c sample) float64 {
	u, v := (a.x-b.x)*(a.y-c.y), (a.x-c.x)*(a.y-b.y)
	return ((a.x-c.x)*v - (a.x-b.x)*u) / (2 * (u - v))
}
