package channel

import (
	"math"
	"math/rand/v2"
)

// Bursts is a primary that goes on the air when it will, and never repeats what collided.
type Bursts interface {
	// Play starts from the beginning. Each call of next gives the vacant slots
	// before a burst, which may be 0, and the burst's slots, at least 1.
	Play(random *rand.Rand) (next func() (gap, length uint64))
}

// Random has geometric bursts and gaps of these means, in slots. A Length of 1 gives lone slots.
type Random struct{ Length, Gap float64 }

// Play implements Bursts.
func (r Random) Play(random *rand.Rand) func() (gap, length uint64) {
	return func() (uint64, uint64) { return geometric(random, r.Gap), geometric(random, r.Length) }
}

// Clumps has runs of Random bursts, with a pause between runs. Both are geometric.
type Clumps struct {
	Random
	Size  float64 // mean bursts in a clump
	Pause float64 // mean slots between clumps
}

// Play implements Bursts.
func (c Clumps) Play(random *rand.Rand) func() (gap, length uint64) {
	return func() (uint64, uint64) {
		gap := c.Gap
		if random.Float64()*c.Size < 1 {
			gap = c.Pause
		}
		return geometric(random, gap), geometric(random, c.Length)
	}
}

// Clock is a transmitter with a timetable. Its figures are in slots, and need not be whole.
type Clock struct {
	Period, Length float64
	Jitter         float64 // the most that a burst starts late, drawn evenly
	Drift          float64 // added to the period at each burst
}

// Clocks is a primary of several timetables, each with a random phase.
type Clocks []Clock

// Play implements Bursts.
func (c Clocks) Play(random *rand.Rand) func() (gap, length uint64) {
	type running struct {
		Clock
		due, start float64
	}
	clocks := make([]running, len(c))
	for i, clock := range c {
		phase := math.Floor(1 + random.Float64()*clock.Period)
		clocks[i] = running{clock, phase, phase}
	}
	var now uint64
	return func() (gap, length uint64) {
		for length == 0 { // a burst may lie wholly under the one before
			first := &clocks[0]
			for i := range clocks {
				if clocks[i].start < first.start {
					first = &clocks[i]
				}
			}
			start, end := max(uint64(first.start), now), max(uint64(math.Ceil(first.start+first.Length)), now)
			gap, length, now = gap+start-now, end-start, end
			first.Period += first.Drift
			first.due += first.Period
			first.start = first.due + random.Float64()*first.Jitter
		}
		return gap, length
	}
}

// geometric draws a whole number, at least 1, with the given mean.
func geometric(random *rand.Rand, mean float64) uint64 {
	if mean <= 1 {
		return 1
	}
	return 1 + uint64(min(math.Log(1-random.Float64())/math.Log1p(-1/mean), 1000*longestPeriod))
}
