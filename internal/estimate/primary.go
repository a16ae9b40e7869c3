package estimate

import "math"

// The prior: short bursts leave the fewest collisions to spend, and long gaps the most to cause.
const (
	PriorBurst = 5   // packets
	PriorGap   = 100 // free slots between bursts
)

const (
	minSamples = 4
	maxArrival = 0.9

	// The primary counts as absent after so many successes with no arrival, or
	// absentGaps times the usual number once it has been met. A user with few
	// successes gets credit for time, or bolder ones would keep it from ever finding out.
	absentSuccesses        = 256
	absentGaps             = 12
	slotsPerSuccess        = 128
	slotsPerSuccessOnceMet = 2048
)

// Primary is what is known of the primary's traffic.
type Primary struct {
	Burst   Interval // packets in a burst
	Arrival Interval // chance of an arrival in a free slot

	SafeBurst float64 // what a policy may rest on: the prior, loosened by the evidence
	Gap       float64 // likewise, the free slots between bursts
	Absent    bool    // it has stayed away for so long that the channel counts as free

	shared bool    // every user has come to the same figures
	spread float64 // relative standard error of 1/Gap
}

func judgePrimary(runs *runs, own *encounters, miss float64) Primary {
	p := own.primary()
	shared := runs.refit()
	if shared.burst == 0 {
		return p.balanced(runs)
	}
	common := shared.primary()
	// Each missed detection splits a burst, and so looks like one more arrival.
	split := 1 + miss*shared.burst/max(1-miss*shared.burst, 0.1)
	if p.Burst.Excludes(common.Burst.Low, math.Inf(1), 1) || p.Arrival.Excludes(common.Arrival.Low/split, common.Arrival.High, 1) {
		p.SafeBurst, p.Absent = min(p.SafeBurst, common.SafeBurst), p.Absent && own.Wait > absentGaps*common.Gap
		return p
	}
	common.Absent = p.Absent && own.Wait > absentGaps*common.Gap
	return common
}

// balanced replaces the user's own mean burst where the balance of busy time agrees with it and is steadier.
func (p Primary) balanced(runs *runs) Primary {
	burst, leverage := runs.balance(1 / p.Gap)
	if burst.Value == 0 || leverage > 0.5 || p.Burst.Excludes(burst.Low, burst.High, 1) {
		return p
	}
	p.SafeBurst = max(cautious(burst.Value, math.Hypot(burst.spread(), leverage*p.spread)), 1)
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
		SafeBurst: cautious(f.burst, f.spread), Gap: 1 / f.arrival, shared: true, spread: f.spread,
	}
}

func (e *encounters) primary() Primary {
	arrivals, successes := e.Waits.Count, e.Waits.Sum+e.Wait
	p := Primary{SafeBurst: PriorBurst, spread: 1 / math.Sqrt(arrivals+1)}
	// The prior counts as one arrival, and gives way as real ones come.
	p.Gap = max((successes+PriorGap/(1+arrivals*arrivals))/max(arrivals, 1), 1/maxArrival)
	if arrivals >= minSamples {
		p.Arrival = around(1/p.Gap, p.spread)
	}
	if bursts := &e.Bursts; bursts.Count > 0 {
		weight := 2 / (1 + bursts.Count/minSamples) // of the prior
		p.SafeBurst = max((bursts.Sum+weight*PriorBurst)/(bursts.Count+weight)/(1+0.6*bursts.spread()), 1)
		if bursts.Count >= minSamples {
			p.Burst = around(bursts.mean(), bursts.spread())
		}
	}
	p.Absent = e.absent()
	return p
}

func (e *encounters) absent() bool {
	if !e.Met || e.Waits.Count == 0 {
		return e.Wait+e.Silent/slotsPerSuccess >= absentSuccesses
	}
	return e.Wait+e.Silent/slotsPerSuccessOnceMet >= max(absentSuccesses, absentGaps*e.Waits.mean())
}
