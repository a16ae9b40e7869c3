package estimate

import (
	"math"

	"slotgate/histories"
)

// From this load on, the users take so many slots that counting all runs is precise enough,
// and their collisions make long runs rarer again.
const highLoad = 0.25

// compareLoad adds the last slots to the batch that steers N̂. It counts what
// tells the users from the primary best: open slots, all runs, or long runs.
func (e *Estimator) compareLoad() {
	b, p := &e.users.batch, &e.policy
	switch {
	case p.Load <= 0 || e.hearing.deaf():
	case (e.aligned() || e.presumedAligned()) && p.Open < 1:
		arrival := e.heardRate()
		known := Interval{arrival, arrival, arrival}
		b.add(e.fresh.light, known, LightLoad, 1)
		b.add(e.fresh.full, known, FullLoad, 1)
	case p.Load >= highLoad || e.longRun == 1 || e.listening.taken() > 0.7:
		after := &e.fresh.transitions[histories.Idle]
		taken := float64(after[histories.Busy] + after[histories.Success] + after[histories.Failure])
		all := rate{taken, taken + float64(after[histories.Idle])}
		met := e.turns.Sent.plus(e.turns.Released)
		b.add(all, e.arrivals(met.Bursts-met.Lone, met.Bursts, 1), p.Load, 1)
	default:
		b.add(e.fresh.long, e.arrivals(e.turns.Longer, e.turns.Long, e.longRun), p.Load, e.longShare())
	}
}

// arrivals is the chance that the primary begins a run of some length after an
// idle slot. The user's turns have met at least and at most so many such bursts.
func (e *Estimator) arrivals(least, most, length float64) Interval {
	s, low, high := &e.setup, rate{max(least, 0), e.turns.slots()}, rate{most, e.turns.slots()}
	if s.Burst > 0 && s.Gap > 0 {
		// Each missed detection splits a burst, and so looks like one more arrival.
		told := min((1+s.Miss*s.Burst)/s.Gap*(1-(length-1)/s.Burst), maxArrival)
		if low.lower(sure) < 1.1*told && high.upper(sure) > told/1.1 {
			return Interval{told, told, told}
		}
	}
	return Interval{min(high.value(), maxArrival), low.lower(1), high.upper(1)}
}

// longShare is the share of the runs that users begin which become long.
func (e *Estimator) longShare() float64 {
	p, t := &e.policy, &e.turns
	alone := 1.0
	if p.Load > 0 {
		alone = p.Users * takenAt(p.Load/p.Users) * math.Exp(p.Load/p.Users-p.Load) / takenAt(p.Load)
	}
	resolved := 2 * p.Retry / (1 + p.Retry) // of two users that collide, one stays
	// An arrival ends a turn. A long burst makes the run long all the same.
	ended := rate{max(t.Sent.Bursts+t.Released.Bursts-t.Long, 0), t.slots()}
	short := min(max(min(ended.upper(1), e.heardRate()), ended.value()), e.setup.Theta)
	long := min(rate{t.Long, t.slots()}.value(), maxArrival)
	if e.setup.Burst > 0 {
		short = 0 // a long run has two slots then, and the arrival is the second
	}
	stay := (1 - e.setup.Theta) * (1 - short) * (1 - long)
	lasts := math.Pow(stay, e.longRun-1)
	return max((alone+(1-alone)*resolved)*(lasts+long*(1-lasts)/(1-stay)), 0.01)
}
