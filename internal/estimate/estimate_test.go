package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"slotgate/histories"
)

func geometric(random *rand.Rand, mean float64) float64 {
	return 1 + math.Floor(math.Log(1-random.Float64())/math.Log1p(-1/mean))
}

// fitTo fits runs on a quiet channel, of which one in five is a burst, and the rest are the secondaries'.
func fitTo(burst func(*rand.Rand) float64) fit {
	random := rand.New(rand.NewPCG(1, 2))
	var r runs
	r.setTheta(0.1)
	for i := range 100_000 {
		length := geometric(random, r.hold(0.02))
		if i%5 == 0 {
			length = burst(random)
		}
		for range int(length) {
			r.observe(false)
		}
		for range 50 {
			r.observe(true)
		}
	}
	return r.solve(0.02)
}

func TestTheRunsGiveTheBurstsOrErrLow(t *testing.T) {
	for name, c := range map[string]struct {
		burst            func(*rand.Rand) float64
		low, high        float64
		geometric, heavy bool
	}{
		"geometric":            {func(r *rand.Rand) float64 { return geometric(r, 50) }, 48, 52, true, false},
		"periodic":             {func(*rand.Rand) float64 { return 50 }, 20, 50, false, false},
		"heavy-tailed":         {func(r *rand.Rand) float64 { return 50. / 3 / math.Pow(1-r.Float64(), 1/1.5) }, 25, 50, false, true},
		"like the secondaries": {func(r *rand.Rand) float64 { return geometric(r, 10) }, 0, 0, false, false},
	} {
		if got := fitTo(c.burst); got.burst < c.low || got.burst > c.high || got.geometric != c.geometric || got.heavy != c.heavy {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestChangesAreFoundSoonAndSeldomImagined(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	meanWait := func(mean float64) float64 {
		const values = 500_000
		var detector changeDetector
		alarms := 1.0
		for range values {
			if detector.add(geometric(random, mean), 200) {
				alarms++
			}
		}
		return values / alarms
	}
	if same, fall, half, rise := meanWait(200), meanWait(20), meanWait(100), meanWait(2000); same < 20_000 || fall > 9 || half > 60 || rise > 10 {
		t.Errorf("values to an alarm: %.0f with no change, %.1f for a tenth, %.1f for a half, %.1f for tenfold", same, fall, half, rise)
	}
}

func TestTheIntervalOfAFewValuesStillCoversTheMean(t *testing.T) {
	random, missed := rand.New(rand.NewPCG(1, 2)), 0
	for range 20_000 {
		var s sample
		for range minSamples {
			s.add(geometric(random, 500))
		}
		if around(s.mean(), s.spread(1)).Excludes(500, 500, 1) {
			missed++
		}
	}
	if missed < 10 || missed > 80 {
		t.Errorf("%d of 20,000 intervals missed, want about 54", missed)
	}
}

func TestOnlyAFailureAfterSuccessWithABusyRunIsAnEncounter(t *testing.T) {
	outcomes := map[rune]histories.Outcome{
		'i': histories.Idle, 'b': histories.Busy, 's': histories.Success, 'f': histories.Failure, '?': histories.Unknown,
	}
	for script, packets := range map[string]float64{
		"issfbbbi":    3,
		"isffbbi":     2, // without P1
		"isfb?bi":     2,
		"isfi":        0, // a lost acknowledgement
		"isfsi":       0,
		"isbi":        0, // perhaps a false alarm
		"ifbbbi":      0, // perhaps a contention
		"is?fbbi":     0,
		"isfb?????bi": 0,
	} {
		e := New(Setup{Theta: 0.1}, 10)
		for _, letter := range script {
			e.Observe(outcomes[letter])
		}
		if got := e.encounters.Bursts; got.Sum != packets || got.Count != min(packets, 1) {
			t.Errorf("%s: %+v, want a burst of %g", script, got, packets)
		}
	}
}

// hear gives a user rounds of which a fixed share is taken, however it backs off.
func hear(guess, taken float64) float64 {
	random := rand.New(rand.NewPCG(1, 2))
	e := New(Setup{Theta: 0.1, Arrival: 0.001, Burst: 50}, guess)
	e.Follow(Policy{Load: 0.05, Target: 0.05})
	for range 500_000 {
		e.Observe(histories.Idle)
		for i, busy := 0, random.Float64() < taken; busy && i < 3; i++ {
			e.Observe(histories.Busy)
		}
	}
	return e.Users()
}

func TestAUserBacksOffOnlySoFarFromALoadThatDoesNotFollow(t *testing.T) {
	if got := hear(10, 0.3); got < 20 || got > 300 {
		t.Errorf("N̂ went from 10 to %.0f", got)
	}
	if got := hear(10, 1); math.Round(got) != maxUsers {
		t.Errorf("N̂ is %.0f with every round taken", got)
	}
	if got := hear(50, 0); got != 1 {
		t.Errorf("N̂ is %.1f with no round taken", got)
	}
}
