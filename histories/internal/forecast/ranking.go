package forecast

import "math"

const (
	rankMemory = 512 // bursts
	// trust is the weight of the model's own word in a bin's cost. The rest is what was counted, which is noisier.
	trust = 0.7
	// unseenArrivals may be hidden in the slots seen so far.
	unseenArrivals = 0.5
	// A slot of more than riskiest times the mean hazard gains too little for its cost.
	riskiest = 4
	// clearlyFewer is the most arrivals, against slots taken blindly, that count as skill.
	clearlyFewer = 0.8
)

// A zone is where a slot's forecast lies against the level.
type zone uint8

const (
	open     zone = iota
	marginal      // turns go on, but only some slots may start one
	near          // closed, though a peer may think otherwise
	far
	unused // the forecast was not in use
	zones
)

// level is the forecast up to which slots are open.
type level struct {
	bin    int     // the marginal one
	starts float32 // the slot hash under which a turn may start in it
	share  float64 // of the vacant slots that this should win
}

func (l level) zone(bin uint8) zone {
	switch above := int(bin) - l.bin; {
	case above < 0:
		return open
	case above == 0:
		return marginal
	case above <= 2:
		return near
	default:
		return far
	}
}

// ranking counts what really came of the slots of each forecast, open or not. It forgets as lags does.
type ranking struct {
	bins     [bins]tally
	all      tally
	attempts float64
	growth   float64 // the present weight, less 1
}

type tally struct{ slots, foreseen, arrivals float64 }

func (t *tally) add(u tally) {
	t.slots, t.foreseen, t.arrivals = t.slots+u.slots, t.foreseen+u.foreseen, t.arrivals+u.arrivals
}

func (r *ranking) weight() float64 { return 1 + r.growth }

func (r *ranking) add(s *slotForecast, arrived float64) {
	w := r.weight()
	slot := tally{w, w * float64(hazards[int(s.rank)*stepsPerBin+stepsPerBin/2]), w * arrived}
	r.bins[s.rank].add(slot)
	r.all.add(slot)
}

// burst notes a burst's slots, and the chance that it was the primary's.
func (r *ranking) burst(attempts, chance float64) {
	r.attempts += r.weight() * attempts
	if r.growth += r.weight() * chance / rankMemory; r.growth < 1 {
		return
	}
	shrink := 1 / r.weight()
	scaled := func(t tally) tally { return tally{t.slots * shrink, t.foreseen * shrink, t.arrivals * shrink} }
	for i, t := range r.bins {
		r.bins[i] = scaled(t)
	}
	r.all, r.attempts, r.growth = scaled(r.all), r.attempts*shrink, 0
}

func (r *ranking) bursts() float64 { return r.all.arrivals / r.weight() }

func (r *ranking) hazard() float64 {
	return (r.all.arrivals + r.weight()) / (r.all.slots + 8*r.weight())
}

// A turn of 1/θ slots costs about so many others while all slots are open.
const (
	waitingSlots = 2.8 // for a slot that exactly one radio takes
	clashSlots   = 0.5 // those of them in which several do
)

// level opens the safest slots until they would meet the given share of the primary's attempts.
func (r *ranking) level(limit, theta float64) level {
	turn := 1 / theta
	cycle := turn + clashSlots + waitingSlots
	// Arrivals that the slots may hold, of which those between turns meet nobody.
	allowed := limit * r.attempts * cycle / (turn + clashSlots)
	unseen, tooRisky := unseenArrivals*r.weight()/(r.all.slots+1), float32(riskiest*r.hazard())
	var opened float64
	for bin := range r.bins {
		t := &r.bins[bin]
		cost := trust*t.foreseen + (1-trust)*t.arrivals + unseen*t.slots
		if risky := hazards[bin*stepsPerBin] > tooRisky; risky || cost >= allowed {
			if risky || allowed <= 0 {
				return level{bin - 1, listenFrom, opened / (r.all.slots + 1) * turn / cycle}
			}
			part := allowed / cost
			starts := listenFrom * waitingSlots * part / (cycle - (turn+clashSlots)*part)
			return level{bin, float32(starts), (opened + part*t.slots) / (r.all.slots + 1) * turn / cycle}
		}
		allowed, opened = allowed-cost, opened+t.slots
	}
	return level{bins, listenFrom, turn / cycle}
}

// skill returns the most standard errors by which some set of the safest slots has had
// clearly fewer arrivals than as many slots taken blindly.
func (r *ranking) skill() (errors float64) {
	var safest tally
	for _, t := range &r.bins {
		if t.slots == 0 {
			continue
		}
		safest.add(t)
		share := safest.slots / r.all.slots
		if blind := share * r.all.arrivals; safest.arrivals < clearlyFewer*blind {
			errors = max(errors, (blind-safest.arrivals)/math.Sqrt(blind*r.weight()*max(1-share, 0.25)))
		}
	}
	return errors
}
