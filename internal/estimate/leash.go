package estimate

import "math"

const (
	// lead is how much further a user backs off than the load has fallen.
	lead      = 2.5
	shortLead = 1.5
	// Under a load that stays too high, the lead grows by up to a factor of e over so many slots.
	giveSlots = 100_000
	// driftSlots is how long from takes to rise by a factor of e when users may disagree.
	driftSlots = 500_000

	// The memories of the load that it looks at, in rounds taken.
	recentRounds = 48
	steadyRounds = 400
	surgeSigmas  = 3.5
)

// leash keeps a user from backing off without end when the load does not
// follow, as when it comes from bolder users or is not load at all.
type leash struct {
	recent, steady rounds
	short          bool // the load may be right, and the user's target too cautious

	from  float64 // ln N̂ when the load was last on target
	given float64 // added to the lead since
	peak  float64 // the highest share of rounds taken in the present surge of load; 0 with none
	taut  bool    // it has held N̂ back in this surge
}

func (r *rounds) add(fresh rounds, memory float64) {
	keep := max(1-fresh.taken/memory, 0)
	r.opened, r.taken = r.opened*keep+fresh.opened, r.taken*keep+fresh.taken
}

func (r *rounds) share() float64 { return r.taken / (r.opened + 1) }

func (l *leash) add(fresh rounds) {
	l.recent.add(fresh, recentRounds)
	l.steady.add(fresh, steadyRounds)
}

// swamped reports that hardly a round is empty, so that the load is too high to measure.
func (l *leash) swamped() bool {
	return l.recent.opened >= recentRounds/2 && l.recent.taken > 0.93*l.recent.opened
}

func (l *leash) giveWay() { l.given = min(l.given+primaryEvery/float64(giveSlots), 1) }

// hold returns logUsers, or as much of it as the load's response justifies.
// goal is the share of rounds taken when the load is on target.
func (l *leash) hold(logUsers, goal float64, b baseline) float64 {
	reach := math.Log(lead)
	if l.short {
		reach = math.Log(shortLead)
	}
	taken := l.recent.share()
	// A fading sum has half the variance of a plain one.
	surely := taken - surgeSigmas*math.Sqrt(taken*(1-taken)/(2*l.recent.opened+1))
	switch {
	case l.swamped():
		l.from, l.peak = logUsers, taken
	case surely > max(l.peak, goal) && (l.steady.taken < steadyRounds/4 || surely > l.steady.share()):
		l.from, l.peak, l.taut = max(l.from, logUsers-reach/2), taken, false
	case l.steady.share() <= goal && taken <= goal:
		l.rest(logUsers, b.shared)
	}
	l.from = min(l.from, logUsers)
	ceiling := l.from + reach + l.given
	if l.peak > 0 {
		l.peak = max(l.peak, taken)
		if logUsers > ceiling {
			ceiling += math.Log(max(load(l.peak, b.value)/load(max(taken, goal), b.value), 1))
		}
		l.taut = l.taut || logUsers > ceiling
	}
	return min(logUsers, ceiling)
}

// rest notes that the load is on target. Between users that disagree, it is so
// now and then by chance, and each time would let the warier back off further.
func (l *leash) rest(logUsers float64, shared bool) {
	if shared || l.peak > 0 {
		l.from, l.given = logUsers, 0
	} else {
		l.from = max(l.from+crowdEvery/float64(driftSlots), math.Log(anchorUsers))
	}
	l.peak, l.taut = 0, false
}
