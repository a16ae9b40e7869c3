package estimate

import "math"

// agreement compares what the user's turns meet with what the listening slots foretold
// at the time. Peers with other slot numbers sound like long bursts, but no turn meets them.
type agreement struct {
	bursts, lengths, squares float64 // each length over the one foretold
	long, longForetold       float64 // runs
}

func (a *agreement) met(length, foretold, weight float64, long bool) {
	x := length / foretold
	a.bursts, a.lengths, a.squares = a.bursts+weight, a.lengths+weight*x, a.squares+weight*x*x
	a.long += one(long)
}

func (a *agreement) review(turnSlots, longRate, keep float64) {
	*a = agreement{
		bursts: a.bursts * keep, lengths: a.lengths * keep, squares: a.squares * keep,
		long: a.long * keep, longForetold: (a.longForetold + turnSlots*longRate) * keep,
	}
}

// mostLength bounds the true mean burst, as a share of the one heard. Bursts are taken to vary at least so much.
func (a *agreement) mostLength(variation float64) float64 {
	if a.bursts < 1 {
		return 1
	}
	variation = max(a.squares*a.bursts/(a.lengths*a.lengths)-1, variation)
	return min(around(a.lengths/a.bursts, math.Sqrt((variation*a.bursts+2)/(a.bursts+2)/a.bursts)).High, 1)
}

// unmet is the share of the long runs heard that are not the primary's, if turns have met too few by so many standard errors.
func (a *agreement) unmet(sigmas float64) float64 {
	if 2*a.long > a.longForetold || 2*(math.Sqrt(a.longForetold)-math.Sqrt(a.long)) < sigmas {
		return 0
	}
	return 1 - a.long/a.longForetold
}
