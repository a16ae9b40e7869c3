package estimate

import "math"

const (
	maxUsers = 100_000
	// PriorUsers is the first guess of N.
	PriorUsers = 10
	// restingUsers is where the shrinkage is nil.
	restingUsers = 9

	// A batch ends once it gives the load to about 20%, or sooner if the load is grossly wrong.
	batchInformation = 25
	batchSlots       = 1024
	grossSigmas      = 4.5
	gain             = 0.5
	lead             = 2.5

	// meterInformation gives the load of late to about 3%.
	meterInformation = 300
)

// batch compares the slots that were taken after an idle one with what the plan expects.
type batch struct {
	slots, offered, taken float64
	// Expected at the plan's load, by what is known of the primary: at best, at least and at most.
	expected, least, most float64
	slope                 float64 // of expected, for each unit of overload
	variance              float64
}

// add takes the chance that the primary takes a slot, and that the users do at the planned load.
func (b *batch) add(seen rate, primary Interval, load, counted float64) {
	users := counted * takenAt(load)
	both := func(primary float64) float64 { return primary + (1-primary)*users }
	b.offered += seen.slots
	b.taken += seen.events
	b.expected += seen.slots * both(primary.Value)
	b.least += seen.slots * both(primary.Low)
	b.most += seen.slots * both(primary.High)
	b.slope += seen.slots * (1 - primary.Value) * counted * load * math.Exp(-load)
	b.variance += seen.slots * both(primary.Value) * (1 - both(primary.Value))
}

func (b *batch) information() float64 { return b.slope * b.slope / max(b.variance, 1e-300) }

// excess is how many more slots were taken than any likely primary accounts for.
func (b *batch) excess() float64 { return b.taken - min(max(b.taken, b.least), b.most) }

func (b *batch) gross() bool { return math.Abs(b.excess()) > grossSigmas*math.Sqrt(b.variance)+3 }

// takenAt is the chance that somebody starts at this load.
func takenAt(load float64) float64 { return -math.Expm1(-load) }

// users estimates N by steering: N̂ rises while more slots are taken than the plan's load implies, and falls while fewer are.
//
// All users take the same steps, which alone would keep any split of the load for
// ever. Shrinkage gives a user with a lower N̂ a slightly lower target, which draws them together.
type users struct {
	logUsers float64
	first    float64 // logUsers at the start
	batch    batch
	steered  float64 // the information that N̂ rests on; the first batches are short

	recent     rate    // slots taken; where nearly all are, the load is too high to measure
	from, peak float64 // ln N̂ when the load was last on target or surged, and the highest overload since

	// The meter: fading sums over the batches, each weighted by its information.
	information, overload, uncertainty, count float64
	overloadedSlots                           float64
}

func (u *users) value() float64 { return math.Exp(u.logUsers) }

func (u *users) atLeast(logUsers float64) { u.logUsers = max(u.logUsers, logUsers) }

// review ends the batch if it is due, and steers N̂ by it.
func (u *users) review(slots float64, p *Policy) {
	b := &u.batch
	b.slots += slots
	gross := b.gross()
	if b.slope <= 0 || !gross && !u.due(p) {
		return
	}
	u.recent = u.recent.times(min(60/max(u.recent.slots, 1), 1)).plus(rate{b.taken, b.offered})
	surge := u.measure(p.Users, gross)
	if u.overloadedSlots += b.slots; u.Overload().Low <= 1 {
		u.overloadedSlots = 0
	}
	if p.Steered {
		excess := min(max(b.excess()/b.slope, -1), 3)
		u.steered = min(u.steered+b.information(), batchSlots)
		step := gain * (excess - u.shrinkage(p))
		if gross || u.steered < batchInformation && !p.highLoad {
			step = math.Log1p(max(excess, -0.5))
		}
		// Peers with a higher N̂ may hold the load as high as shrinkage allows.
		if _, most := p.shrinkageLimits(); u.Overload().Low <= 1.04+most || surge || u.recent.slots > 30 && u.recent.value() > 0.87 || u.peak == 0 {
			u.from, u.peak = u.logUsers, u.Overload().Value
		}
		u.logUsers = min(max(u.logUsers+step, 0), u.ceiling(), math.Log(maxUsers))
	}
	*b = batch{}
}

// due reports that the batch is long enough. The first ones are short. So are many more where
// the load is high and its noise harmless, which lets shrinkage bring a newcomer in line quickly.
func (u *users) due(p *Policy) bool {
	first, growth := 5.0, 0.5
	if p.highLoad {
		first, growth = 9, 0.015
	}
	return u.batch.slots >= min(batchSlots, u.steered*u.steered/1000) && u.batch.information() >= min(batchInformation, first+growth*u.steered)
}

// ceiling is the anti-windup limit: a user backs off only a few times further than the load has fallen
// in response. Beyond that the load is bolder users' doing, and a silent user would learn nothing.
func (u *users) ceiling() float64 {
	overload := u.Overload().Value
	u.peak = max(u.peak, overload)
	return u.from + math.Log(lead*u.peak/overload)
}

// shrinkage is the excess load at which N̂ rests.
func (u *users) shrinkage(p *Policy) float64 {
	slope, most := p.shrinkageLimits()
	switch shift := slope * (u.logUsers - math.Log(restingUsers)); {
	case p.Pinned:
		return 0
	case p.Users < aloneUsers && p.Open < 1 && !p.aligned:
		return 0.3 // a second user would double the load
	case shift > 0:
		return most * math.Tanh(shift/most)
	case p.highLoad && u.steered < batchSlots/2:
		return 2 * shift // a low first guess must not take the channel for long
	default:
		return shift
	}
}

// shrinkageLimits are small where harm is in step with the load.
func (p *Policy) shrinkageLimits() (slope, most float64) {
	if p.Open < 1 && p.aligned {
		return 0.15, 0.5 // the share of open slots makes up for it
	}
	flat := min(p.Load/0.3, 1)
	return 0.04 + 0.12*flat, 0.06 + 0.3*flat
}

// measure adds the batch to the meter, and reports a surge of load.
func (u *users) measure(planned float64, gross bool) (surge bool) {
	b := &u.batch
	weight, overload := b.information(), max(1+(b.taken-b.expected)/b.slope, 0)
	keep := min(meterInformation/max(u.information, 1), 1)
	if noise := sure * math.Sqrt(max(b.taken, b.variance)) / b.slope; gross && u.Overload().Excludes(overload-noise, overload+noise, 1.3) {
		keep, surge = 0, overload-noise > 1.3*u.peak
	}
	u.information = u.information*keep + weight
	u.overload = u.overload*keep + weight*overload
	u.uncertainty = u.uncertainty*keep + weight*(b.most-b.least)/b.slope
	u.count = u.count*keep + weight*overload*planned
	return surge
}

// Overload is the load of late, as a multiple of what the plans expected.
func (u *users) Overload() Interval {
	if u.information <= 0 {
		return Interval{}
	}
	value := max(u.overload/u.information, 1e-3)
	margin := sure*math.Sqrt(max(value, 1)/u.information) + u.uncertainty/u.information
	return Interval{value, max(value-margin, 0), value + margin}
}

// likelyOverload leans to 1 while there is little to go on.
func (u *users) likelyOverload() float64 {
	const prior = 10
	return max((u.overload+prior)/(u.information+prior), 0.6)
}
