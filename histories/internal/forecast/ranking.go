package forecast

import "math"

const (
	rankMemory = 1024 // bursts
	// trustedArrivals is what the model's word is worth against those counted.
	trustedArrivals = 4
	// unseenArrivals may be hidden in the slots seen so far.
	unseenArrivals = 0.5
	// A slot of more than riskiest times the mean hazard gains too little for its cost, unless bursts are long.
	riskiest = 4
	// clearlyFewer is the most arrivals, against slots taken blindly, that count as skill.
	clearlyFewer = 0.8
)

// level is the forecast up to which slots are open.
type level struct {
	bin    int     // the marginal one, in which turns go on but only some slots may start one
	part   float64 // of its slots that this should fill
	starts float32 // the slot hash under which a turn may start in it
	cost   float64 // the arrivals in its slots, for each attempt of the primary
	share  float64 // of the vacant slots that this should win
}

// opens returns how much of a bin is open.
func (l level) opens(bin uint8) float64 {
	if int(bin) == l.bin {
		return l.part
	}
	return one(int(bin) < l.bin)
}

// ranking counts what really came of the slots of each forecast, open or not. It forgets as lags does.
type ranking struct {
	bins     [bins]tally
	all      tally
	attempts float64
	distrust float64 // in the model, from 1 after a change down to 0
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
	r.distrust = max(r.distrust-chance/rankMemory, 0)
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

func (r *ranking) hazard() float64 {
	return (r.all.arrivals + r.weight()) / (r.all.slots + 8*r.weight())
}

// clashSlots is about how many slots of clashes go with each turn.
const clashSlots = 0.5

// level opens the safest slots until they would meet the given share of the primary's attempts.
// A turn of 1/θ slots costs waitingSlots more while all slots are open.
func (r *ranking) level(limit, theta, waitingSlots float64) level {
	turn := 1 / theta
	cycle := turn + clashSlots + waitingSlots
	// Arrivals that the slots may hold, of which those between turns meet nobody.
	allowed := limit * r.attempts * cycle / (turn + clashSlots)
	unseen, tooRisky := unseenArrivals*r.weight()/(r.all.slots+1), float32(max(riskiest*r.hazard(), limit*r.attempts/(r.all.arrivals+r.weight())/riskiest))
	shareOf := func(slots float64) float64 { return slots / (r.all.slots + 1) * turn / cycle }
	var opened tally
	var spent float64
	for bin := range r.bins {
		if hazards[bin*stepsPerBin] > tooRisky || allowed <= 0 {
			return level{bin - 1, 1, listenFrom, spent / (r.attempts + 1), shareOf(opened.slots)}
		}
		t := &r.bins[bin]
		if t.slots == 0 {
			continue
		}
		opened.add(*t)
		cost := r.cost(opened) + unseen*opened.slots
		if cost >= allowed {
			part := (allowed - spent) / (cost - spent)
			starts := listenFrom * waitingSlots * part / (cycle - (turn+clashSlots)*part)
			return level{bin, part, float32(starts), limit, shareOf(opened.slots - (1-part)*t.slots)}
		}
		spent = cost
	}
	return level{bins, 1, listenFrom, spent / (r.attempts + 1), turn / cycle}
}

// cost is the arrivals to expect in some slots. Slots picked for a low forecast
// are worse than it says, so the model's word counts only until there is a count.
func (r *ranking) cost(t tally) float64 {
	prior := trustedArrivals * r.weight()
	calibrated := t.foreseen * (t.arrivals + prior) / (t.foreseen + prior)
	return max(calibrated, t.arrivals-prior*(1-r.distrust))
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
