package estimate

import "math"

const (
	meterMemory = 2000 // rounds taken
	minRounds   = 64
)

// meter compares the load on the channel with what the user's plans expected.
type meter struct {
	rounds
	expected float64 // load, summed over the rounds
}

func (m *meter) add(fresh rounds, expected float64) {
	if expected <= 0 {
		return
	}
	// The second term ends the memory of a busy time when the channel falls quiet.
	keep := 1 - fresh.taken/meterMemory - fresh.opened/(500*meterMemory)
	m.opened = m.opened*keep + fresh.opened
	m.taken = m.taken*keep + fresh.taken
	m.expected = m.expected*keep + fresh.opened*expected
}

func (m *meter) overload(b baseline) Interval {
	if m.opened < minRounds {
		return Interval{}
	}
	taken, expected := (m.taken+0.5)/(m.opened+1), m.expected/m.opened
	margin := sigmas * math.Sqrt(taken*(1-taken)/m.opened+b.doubt*b.doubt)
	at := func(taken, baseline float64) float64 { return max(load(taken, baseline)/expected, 1e-3) }
	return Interval{at(taken, b.value), at(taken-margin, b.most), at(taken+margin, b.value)}
}
