package estimate

import "math"

const (
	// lead is how much further a user backs off than the load has fallen.
	lead = 3
	// leadSlots is how long the leash takes to give way by a factor of e.
	leadSlots = 500_000
	// recentRounds is the memory of the load that it looks at, in rounds taken.
	recentRounds = 48
	surgeSigmas  = 3.5
)

// leash keeps a user from backing off without end when the load does not
// follow, as when it comes from bolder users or is not load at all.
type leash struct {
	recent rounds

	from  float64 // ln N̂ when the present surge of load began, or of late if there is none
	level float64 // the load that declared the surge; 0 with none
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

// hold returns logUsers, or as much of it as the load's response justifies.
func (l *leash) hold(logUsers, target, baseline float64) float64 {
	taken := l.recent.taken / (l.recent.opened + 1)
	now := load(taken, baseline)
	// A fading sum has half the variance of a plain one.
	noise := math.Sqrt(taken / (1 - taken) / (2*l.recent.opened + 1))
	switch {
	case l.swamped() || now-surgeSigmas*noise > max(target, l.level):
		l.from, l.level, l.peak, l.taut = logUsers, now, now, false
	case l.level > 0 && now <= target:
		l.from, l.level, l.peak, l.taut = logUsers, 0, 0, false
	}
	l.from = min(l.from+crowdEvery/float64(leadSlots), logUsers)
	room := float64(lead)
	if l.level > 0 {
		l.peak = max(l.peak, now)
		room *= max(l.peak/max(now, target), 1)
	}
	ceiling := l.from + math.Log(room)
	l.taut = l.level > 0 && (l.taut || logUsers > ceiling)
	return min(logUsers, ceiling)
}
