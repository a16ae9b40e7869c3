//go:build forecast

// Package forecast plays synthetic primaries to five saturated radios of the real daemon, from a cold start.
//
// The daemon is seeded and in lockstep, so a run replays exactly. That needs all radios
// to report together, so they join only at multiples of the look-ahead.
package forecast

import (
	"flag"
	"fmt"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

const (
	eta       = 0.02
	radios    = 5
	lookahead = 8
)

var seed = flag.Uint64("seed", 1, "of the channel and the daemon")

var (
	oneClock  = channel.Clocks{{Period: 200, Length: 2}}
	twoClocks = channel.Clocks{{Period: 200, Length: 2, Jitter: 2}, {Period: 317.3, Length: 1, Jitter: 3}}
	clumps    = channel.Clumps{Random: channel.Random{Length: 2, Gap: 8}, Size: 10, Pause: 1000}
)

func start(t *testing.T, forecast string, primary channel.Bursts, users int, changes ...channel.Change) *testkit.Lockstep {
	t.Helper()
	daemon := testkit.StartSeededDaemon(t, fmt.Sprintf("eta = %g\nforecast = %q\n", eta, forecast), *seed)
	air := testkit.NewLockstep(t, daemon.RuntimeDir, channel.Config{
		Users: users, Changes: changes, Traffic: channel.Traffic{Bursts: primary}, Seed: *seed,
	})
	air.Radio.Lookahead, air.Radio.CommonSlots, air.Radio.Sources = lookahead, true, true
	return air
}

// measure plays some slots, and judges them alone.
func measure(t *testing.T, air *testkit.Lockstep, slots int, leastPs float64) channel.Result {
	t.Helper()
	air.ResetTally()
	air.Play(slots)
	r := air.Result()
	t.Logf("%s: P_s %.4f, Jain %.3f, %d collisions in %d attempts, of %.0f allowed", t.Name(), r.Ps, r.Jain, r.Collisions, r.Attempts, r.Allowed(eta))
	if !r.Within(eta) {
		t.Error("not within η")
	}
	if r.Ps < leastPs {
		t.Errorf("P_s is under %.3g", leastPs)
	}
	return r
}

// Without a forecast, none of these could have a P_s over 0.05.
func TestPredictablePrimaries(t *testing.T) {
	for name, c := range map[string]struct {
		primary channel.Bursts
		leastPs float64
	}{
		"one clock":  {oneClock, 0.6},
		"two clocks": {twoClocks, 0.55},
		"drifting":   {channel.Clocks{{Period: 204.8, Length: 1, Drift: 0.002}}, 0.6},
		"clumps":     {clumps, 0.15},
	} {
		t.Run(name, func(t *testing.T) {
			if r := measure(t, start(t, "auto", c.primary, radios), 200_000, c.leastPs); r.Jain < 0.97 {
				t.Error("Jain's index is under 0.97")
			}
		})
	}
}

func TestATimetableThatChanges(t *testing.T) {
	for name, c := range map[string]struct {
		next    channel.Bursts
		leastPs float64
	}{
		"new phase":         {oneClock, 0.6},
		"new period":        {channel.Clocks{{Period: 137, Length: 1}}, 0.4},
		"random":            {channel.Random{Length: 2, Gap: 198}, 0.005},
		"random lone slots": {channel.Random{Length: 1, Gap: 100}, 0.002},
	} {
		t.Run(name, func(t *testing.T) {
			air := start(t, "auto", oneClock, radios)
			measure(t, air, 60_000, 0.6)
			if err := air.SetTraffic(channel.Traffic{Bursts: c.next}); err != nil {
				t.Fatal(err)
			}
			measure(t, air, 50_000, c.leastPs)
		})
	}
}

func TestRandomArrivalsLoseNothing(t *testing.T) {
	for name, primary := range map[string]channel.Random{"short": {Length: 3, Gap: 50}, "long": {Length: 50, Gap: 50}} {
		t.Run(name, func(t *testing.T) {
			off := measure(t, start(t, "off", primary, radios), 200_000, 0.02)
			measure(t, start(t, "auto", primary, radios), 200_000, 0.95*off.Ps)
		})
	}
}

func TestRadiosThatJoinOneByOne(t *testing.T) {
	const apart = 2500 * lookahead
	var joins []channel.Change
	for n := 1; n < radios; n++ {
		joins = append(joins, channel.Change{Slot: uint64(n * apart), Users: n + 1})
	}
	for name, primary := range map[string]channel.Bursts{"one clock": oneClock, "two clocks": twoClocks} {
		t.Run(name, func(t *testing.T) {
			air := start(t, "auto", primary, 1, joins...)
			measure(t, air, radios*apart, 0.5)
			if r := measure(t, air, 100_000, 0.55); r.Jain < 0.9 {
				t.Error("Jain's index is under 0.9")
			}
		})
	}
}

func TestRadiosWithAndWithoutSources(t *testing.T) {
	for name, commonSlots := range map[string]bool{"common slots": true, "first release": false} {
		t.Run(name, func(t *testing.T) {
			air := start(t, "auto", twoClocks, 3, channel.Change{Slot: lookahead, Users: radios})
			air.Play(lookahead)
			air.Radio.Sources, air.Radio.CommonSlots = false, commonSlots
			measure(t, air, 200_000, 0.3)
		})
	}
}
