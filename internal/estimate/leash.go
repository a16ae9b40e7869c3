package estimate

import "math"

const (
	// lead is how much further a user backs off than the load has fallen.
	lead = 3
	// leadSlots is how long the leash takes to give way by a factor of e.
	leadSlots = 200_000
	// recentRounds is the memory of the load that it looks at, in rounds taken.
	recentRounds = 48
	surgeSigmas  = 3.5
)

// leash keeps a user from backing off without end when the load does not
// follow, as when it comes from bolder users or is not load at all.
type leash struct {
	recent rounds

	from  float64 // the ln N̂ that the lead counts from
	level float64 // the share of rounds taken that declared the present surge; 0 with none
	peak  float64 // the highest since
	taut  bool    // it has held N̂ back in this surge
}

func (l *leash) add(fresh rounds) {
	keep := max(1-fresh.taken/recentRounds, 0)
	l.recent = rounds{l.recent.opened*keep + fresh.opened, l.recent.taken*keep + fresh.taken}
}

// swamped reports that hardly a round is empty, so that the load is too high to measure.
func (l *leash) swamped() bool {
	return l.recent.opened >= recentRounds/2 && l.recent.taken > 0.93*l.recent.opened
}

// giveWay lets N̂ creep up under a load that stays too high.
func (l *leash) giveWay() { l.from += primaryEvery / float64(leadSlots) }

// hold returns logUsers, or as much of it as the load's response justifies.
func (l *leash) hold(logUsers, target, baseline float64) float64 {
	taken := l.recent.taken / (l.recent.opened + 1)
	// A fading sum has half the variance of a plain one.
	surely := taken - surgeSigmas*math.Sqrt(taken*(1-taken)/(2*l.recent.opened+1))
	switch {
	case l.swamped():
		l.from, l.level, l.peak = logUsers, taken, taken
	case surely > l.level && load(surely, baseline) > target:
		l.from, l.level, l.peak, l.taut = max(l.from, logUsers-math.Ln2), taken, max(l.peak, taken), false
	}
	now, fallen := load(taken, baseline), 0.0
	if l.level > 0 {
		l.peak = max(l.peak, taken)
		fallen = math.Log(max(load(l.peak, baseline)/max(now, target), 1))
		if now <= target {
			l.from, l.level, l.peak, fallen = l.from+fallen, 0, 0, 0
		}
	}
	l.from = min(l.from, logUsers)
	ceiling := l.from + fallen + math.Log(lead)
	l.taut = l.level > 0 && (l.taut || logUsers > ceiling)
	return min(logUsers, ceiling)
}
