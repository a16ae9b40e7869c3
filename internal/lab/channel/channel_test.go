package channel_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
)

var nobody = channel.Traffic{Pattern: channel.Absent}

// play runs a channel whose users are allowed the same in every slot, and counts what user 0 sees.
func play(t *testing.T, config channel.Config, slots int, allowed ...bool) (result channel.Result, seen [histories.Unknown]float64) {
	t.Helper()
	c, err := channel.New(config)
	if err != nil {
		t.Fatal(err)
	}
	outcomes := make([]histories.Outcome, len(allowed))
	for range slots {
		c.Step(allowed, outcomes)
		seen[outcomes[0]] += 1 / float64(slots)
	}
	return c.Result(), seen
}

func TestWhatEachUserSees(t *testing.T) {
	c, _ := channel.New(channel.Config{Users: 3, Traffic: channel.Traffic{Pattern: channel.Periodic, TPac: 1, TInt: 4}})
	const idle, busy, success, failure = histories.Idle, histories.Busy, histories.Success, histories.Failure
	for slot, step := range []struct {
		allowed []bool
		holder  channel.Holder
		want    []histories.Outcome
	}{
		{[]bool{false, false, false}, channel.Idle, []histories.Outcome{idle, idle, idle}},
		{[]bool{false, true, false}, channel.Secondary, []histories.Outcome{busy, success, busy}},
		{[]bool{true, true, false}, channel.SecondaryCollision, []histories.Outcome{failure, failure, busy}},
		{[]bool{true, false, false}, channel.PrimaryCollision, []histories.Outcome{failure, busy, busy}},
		{[]bool{false, false, false}, channel.Primary, []histories.Outcome{busy, busy, busy}},
	} {
		got := make([]histories.Outcome, 3)
		if holder := c.Step(step.allowed, got).Holder; holder != step.holder || !slices.Equal(got, step.want) {
			t.Errorf("slot %d: holder %d, outcomes %v", slot, holder, got)
		}
	}
	want := channel.Metrics{Ps: 1. / 3, TCol: 1, Pc: 0.5, Cs: 0.2, C: 0.4}
	if r := c.Result(); r.Metrics != want || r.MaxCollisions != 1 || r.Bursts != 1 || math.Abs(r.Jain-1./3) > 1e-12 {
		t.Errorf("got %+v", r)
	}
	if c.ResetTally(); c.Result().Slots != 0 || c.Result().Metrics != (channel.Metrics{}) {
		t.Errorf("after a reset: %+v", c.Result())
	}
}

func TestEachPrimaryKeepsItsMeans(t *testing.T) {
	for pattern, tolerance := range map[channel.Pattern]float64{channel.Geometric: 0.02, channel.Periodic: 0.001, channel.HeavyTailed: 0.1} {
		r, _ := play(t, channel.Config{Users: 1, Traffic: channel.Traffic{Pattern: pattern, TPac: 7.5, TInt: 20}, Seed: 1}, 1_000_000, false)
		tInt := float64(r.Slots) / float64(r.Bursts)
		if tPac := r.C * tInt; math.Abs(tPac/7.5-1) > tolerance || math.Abs(tInt/20-1) > tolerance {
			t.Errorf("%s: T_pac is %.3f and T_int %.3f", pattern, tPac, tInt)
		}
	}
}

func TestFaultsAndLoadComeAtTheirRates(t *testing.T) {
	faults := channel.Faults{Miss: 0.1, FalseAlarm: 0.2, AckLoss: 0.3}
	for name, c := range map[string]struct {
		config  channel.Config
		allowed []bool
		outcome histories.Outcome
		want    float64
	}{
		"miss":        {channel.Config{Faults: faults}, []bool{false, true}, histories.Idle, 0.1},
		"false alarm": {channel.Config{Faults: faults}, []bool{false, false}, histories.Busy, 0.2},
		"ack loss":    {channel.Config{Faults: faults}, []bool{true, false}, histories.Failure, 0.3},
		"load":        {channel.Config{Load: 0.05}, []bool{true, false}, histories.Success, 0.05},
	} {
		c.config.Users, c.config.Traffic = 2, nobody
		if _, seen := play(t, c.config, 100_000, c.allowed...); math.Abs(seen[c.outcome]-c.want) > 0.005 {
			t.Errorf("%s: %v in %.4f of the slots, want %g", name, c.outcome, seen[c.outcome], c.want)
		}
	}
}

func TestSharesCountOnlyTheSlotsAUserWasPresent(t *testing.T) {
	config := channel.Config{Users: 1, Traffic: nobody, Changes: []channel.Change{{Slot: 60, Users: 2}, {Slot: 80, Users: 1}}}
	if r, _ := play(t, config, 100, false, true); !slices.Equal(r.Shares, []float64{0, 1}) || r.Cs != 0.2 {
		t.Errorf("got %+v", r)
	}
}

func TestBadConfigsAreRefused(t *testing.T) {
	for want, config := range map[string]channel.Config{
		"1 to 100000 users": {Traffic: nobody},
		"in order of slot":  {Users: 1, Traffic: nobody, Changes: []channel.Change{{Slot: 5}, {Slot: 5}}},
		"from 0 to 1":       {Users: 1, Traffic: nobody, Load: math.NaN()},
		`not "radar"`:       {Users: 1, Traffic: channel.Traffic{Pattern: "radar"}},
		"T_int − 1":         {Users: 1, Traffic: channel.Traffic{TPac: 5, TInt: 5}},
	} {
		if _, err := channel.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestStepDoesNotAllocate(t *testing.T) {
	c, _ := channel.New(channel.Config{Users: 2, Load: 0.5, Faults: channel.Faults{Miss: 0.1}, Traffic: channel.Traffic{TPac: 2, TInt: 9}})
	allowed, outcomes := []bool{true, false}, make([]histories.Outcome, 2)
	if allocations := testing.AllocsPerRun(1, func() {
		for range 10_000 {
			c.Step(allowed, outcomes)
		}
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
