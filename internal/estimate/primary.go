package estimate

import "math"

// The prior: short bursts leave the fewest collisions to spend, and long gaps the most to cause.
const (
	PriorBurst = 5   // packets
	PriorGap   = 100 // free slots between bursts
)

const (
	minSamples     = 4
	maxLeverage    = 0.75
	maxArrival     = 0.9
	heavyVariation = 9

	// The primary counts as absent after so many successes with no arrival, or
	// absentGaps times the usual number once it has been met.
	absentSuccesses = 256
	absentGaps      = 12
)

// Primary is what is known of the primary's traffic.
type Primary struct {
	Burst   Interval // packets in a burst
	Arrival Interval // chance of an arrival in a free slot

	SafeBurst float64 // what a policy may rest on: the prior, loosened by the evidence
	Gap       float64 // likewise, the free slots between bursts
	Absent    bool    // it has stayed away for so long that the channel counts as free

	settled bool    // more evidence would not loosen SafeBurst
	shared  bool    // every user has come to the same figures
	spread  float64 // relative standard error of 1/Gap
}

func judgePrimary(runs *runs, own *encounters, miss, retry float64) Primary {
	shared := runs.refit()
	p := own.primary(shared.heavy)
	if shared.burst == 0 {
		return p.balanced(runs, retry)
	}
	common := shared.primary()
	p.Absent = p.Absent && own.Wait > absentGaps*common.Gap
	common.Absent = p.Absent
	// Each missed detection splits a burst, and so looks like one more arrival.
	split := 1 / max(1-miss*shared.burst, 0.1)
	// A user that is wrongly overruled by a few encounters backs off, and so meets no more.
	wary := 1 + 2/math.Sqrt(max(own.Bursts.Count, 1))
	switch {
	case p.Burst.Excludes(common.Burst.Low, math.Inf(1), wary), p.Arrival.Excludes(0, common.Arrival.High, wary):
		p.SafeBurst = min(p.SafeBurst, common.SafeBurst) // the bursts are shorter than the runs show
	case shared.heavy:
		p.SafeBurst = common.SafeBurst // the users' own means would differ too much
	case !shared.geometric:
		// A regular primary never returns early, so more of its arrivals find the channel in use than the model expects.
		p.SafeBurst = max(own.Bursts.regularMean(), common.SafeBurst) / (1 + (1-shared.cutIn)/max(runs.theta*p.Gap, 1))
	case p.Arrival.Excludes(common.Arrival.Low/split, 1, wary):
		p.SafeBurst, p.settled = common.SafeBurst, common.settled
	default:
		return common
	}
	return p
}

// balanced replaces the user's own mean burst where the balance of busy time agrees with it and is steadier.
func (p Primary) balanced(runs *runs, retry float64) Primary {
	burst, spread, leverage := runs.balance(1/p.Gap, retry)
	if shared := around(burst, spread); burst == 0 || leverage > maxLeverage || p.Burst.Excludes(shared.Low, shared.High, 1) {
		return p
	}
	safe := cautious(burst, math.Hypot(spread, leverage*p.spread))
	p.SafeBurst, p.settled = max(safe, 1), safe == burst
	if p.Burst.Value > 0 {
		p.SafeBurst = min(p.SafeBurst, p.Burst.High)
	}
	return p
}

// cautious lowers a shared estimate by a margin that is gone once it is sound, so that users of different ages agree.
func cautious(burst, spread float64) float64 { return burst / (1 + max(2*spread-0.2, 0)) }

func (f fit) primary() Primary {
	return Primary{
		Burst: around(f.burst, f.spread), Arrival: around(f.arrival, f.spread),
		SafeBurst: cautious(f.burst, f.spread), Gap: 1 / f.arrival, settled: cautious(1, f.spread) == 1, shared: true, spread: f.spread,
	}
}

func (e *encounters) primary(heavy bool) Primary {
	arrivals, successes := e.Waits.Count, e.Waits.Sum+e.Wait
	p := Primary{SafeBurst: PriorBurst, spread: 1 / math.Sqrt(arrivals+1)}
	// The prior counts as one arrival, and gives way as real ones come.
	p.Gap = max((successes+PriorGap/(1+arrivals*arrivals))/max(arrivals, 1), 1/maxArrival)
	if arrivals >= minSamples {
		gap := around(p.Gap, 1/math.Sqrt(arrivals))
		p.Arrival = Interval{1 / gap.Value, 1 / gap.High, 1 / gap.Low}
	}
	if bursts := &e.Bursts; bursts.Count > 0 {
		weight := 2 / (1 + bursts.Count/minSamples) // of the prior
		p.SafeBurst = max((bursts.Sum+weight*PriorBurst)/(bursts.Count+weight)/(1+0.6*bursts.spread(0)), 1)
		if bursts.Count >= minSamples {
			// A sample seldom shows how much a long tail holds.
			variation := 1.0
			if heavy {
				variation = heavyVariation
			}
			p.Burst = around(bursts.mean(), bursts.spread(variation))
		}
	}
	p.Absent = e.absent()
	return p
}

func (e *encounters) absent() bool {
	return e.Wait+e.Credit >= max(absentSuccesses, absentGaps*e.Waits.Sum/max(e.Waits.Count, 1))
}

// room is the factor by which better evidence might yet raise the load that a policy aims at.
func (p Primary) room() float64 {
	switch {
	case p.settled || p.Absent:
		return 1
	case p.Burst.Value == 0:
		return math.Inf(1)
	}
	return max(math.Sqrt(p.Burst.High*p.Burst.Value)/p.SafeBurst, 1)
}
