package sim_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
	"slotgate/internal/testrig/testkit"
)

func told(users int, tPac, tInt float64) configs.Settings {
	s := configs.Default().Settings
	s.Users, s.TPac, s.TInt = users, tPac, tInt
	return s
}

func channelOf(s configs.Settings, seed uint64) channel.Config {
	return channel.Config{
		Users: s.Users, Traffic: channel.Traffic{TPac: s.TPac, TInt: s.TInt}, Faults: channel.Faults{Miss: s.Miss}, Seed: seed,
	}
}

func play(t rapid.TB, air channel.Config, settings configs.Settings, slots uint64) sim.Result {
	t.Helper()
	s, err := sim.New(sim.Config{Channel: air, Settings: []configs.Settings{settings}, Drivers: common})
	if err == nil {
		err = s.Run(context.Background(), slots)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s.Result()
}

// With 40 comparisons, the interval is widened from 95% to 99.7%, so that one in ten sets of seeds would fail.
func TestSimulationAgreesWithTheExactModel(t *testing.T) {
	for name, change := range map[string]func(*configs.Settings){
		"defaults":          func(*configs.Settings) {},
		"short off periods": func(s *configs.Settings) { s.TPac, s.TInt, s.Eta = 10, 15, 0.08 },
		"the shortest":      func(s *configs.Settings) { s.Users, s.TPac, s.TInt, s.Eta = 3, 2, 5, 0.1 },
		"a binding limit":   func(s *configs.Settings) { s.Eta = 0.006 },
		"no P1 or P2":       func(s *configs.Settings) { s.Users, s.P1, s.P2 = 5, false, 0 },
		"B = 2":             func(s *configs.Settings) { s.Users, s.P2 = 4, 2 },
		"θ = 1":             func(s *configs.Settings) { s.Users, s.Theta = 2, 1 },
		"one user":          func(s *configs.Settings) { s.Users = 1 },
		"misses":            func(s *configs.Settings) { s.Users, s.Miss = 5, 0.02 },
		"a given protocol":  func(s *configs.Settings) { s.Users, s.Fixed, s.Q, s.R, s.Eta = 5, true, 0.4, 0.6, 0.5 },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			settings := told(10, 50, 100)
			change(&settings)
			_, want, err := settings.Predict()
			if err != nil {
				t.Fatal(err)
			}
			got := play(t, channelOf(settings, 1), settings, 400_000)
			for metric, m := range map[string][3]float64{
				"P_s": {got.Ps, got.CI95.Ps, want.Ps}, "T_col": {got.TCol, got.CI95.TCol, want.TCol},
				"P_c": {got.Pc, got.CI95.Pc, want.Pc}, "C_s": {got.Cs, got.CI95.Cs, want.Cs},
			} {
				if math.Abs(m[0]-m[2]) > 1.5*m[1] || m[1] > 0.08*m[2] {
					t.Errorf("%s is %.4f ± %.4f, and the model says %.4f", metric, m[0], m[1], m[2])
				}
			}
			if got.Pc-1.5*got.CI95.Pc > settings.Eta {
				t.Errorf("P_c is %.4f ± %.4f, and η is %g", got.Pc, got.CI95.Pc, settings.Eta)
			}
			if got.Tightened > 0 || got.Q != want.Q || got.R != want.R {
				t.Errorf("told the truth, %d users tightened, and they ended at (%g, %g)", got.Tightened, got.Q, got.R)
			}
		})
	}
}

func TestConfidenceIntervalsCoverTheTruth(t *testing.T) {
	t.Parallel()
	settings := told(2, 10, 15)
	settings.Eta = 0.05
	_, want, _ := settings.Predict()
	covered := 0
	for seed := range uint64(100) {
		if got := play(t, channelOf(settings, seed), settings, 10_000); math.Abs(got.Cs-want.Cs) <= got.CI95.Cs {
			covered++
		}
	}
	if covered < 88 || covered == 100 {
		t.Errorf("%d of 100 intervals cover C_s, want about 95", covered)
	}
}

// Every fault but a missed detection leaves the bound of P2 standing, whatever the users believe.
func TestNoBurstSuffersMoreThanBCollisions(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		chance := rapid.Float64Range(0, 1)
		s := told(rapid.IntRange(1, 8).Draw(t, "users"), 6, 80)
		s.P1, s.P2, s.Theta = rapid.Bool().Draw(t, "p1"), rapid.IntRange(1, 12).Draw(t, "p2"), rapid.Float64Range(0.01, 1).Draw(t, "theta")
		air := channelOf(s, rapid.Uint64().Draw(t, "seed"))
		air.Traffic.TInt, air.Load = 24, chance.Draw(t, "load")
		air.Faults = channel.Faults{FalseAlarm: chance.Draw(t, "false alarm") / 2, AckLoss: chance.Draw(t, "ack loss")}
		air.Changes = []channel.Change{{Slot: 777, Users: rapid.IntRange(0, 8).Draw(t, "later")}}
		if s.Fixed = rapid.Bool().Draw(t, "fixed"); s.Fixed {
			s.Q, s.R = 1-chance.Draw(t, "1-q"), 1-chance.Draw(t, "1-r")
		} else {
			s.Eta, s.Users, s.TPac, s.TInt = 0.5, configs.Auto, configs.Auto, configs.Auto
		}
		if worst := play(t, air, s, 2000).MaxCollisions; worst > s.P2 {
			t.Fatalf("%d collisions in one burst, with B = %d", worst, s.P2)
		}
	})
}

func TestTheBoundOfP2IsReached(t *testing.T) {
	s := told(3, 10, 50)
	s.Fixed, s.Q, s.R = true, 1, 1
	if worst := play(t, channelOf(s, 1), s, 5000).MaxCollisions; worst != s.P2 {
		t.Errorf("%d collisions in the worst burst, with B = %d", worst, s.P2)
	}
}

func TestASeedReplaysARun(t *testing.T) {
	run := func(seed uint64) sim.Result {
		air := channelOf(told(4, 50, 100), seed)
		air.Faults.AckLoss, air.Changes = 0.05, []channel.Change{{Slot: 5001, Users: 7}}
		return play(t, air, configs.Default().Settings, 20_000)
	}
	if first := run(1); !reflect.DeepEqual(first, run(1)) || reflect.DeepEqual(first, run(2)) || len(first.NHat) != 7 {
		t.Errorf("seed 1 gave %+v, then %+v", first, run(1))
	}
}

func TestRunEndsWithItsContext(t *testing.T) {
	settings := told(2, 50, 100)
	s, err := sim.New(sim.Config{Channel: channelOf(settings, 1), Settings: []configs.Settings{settings}})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Run(ctx, math.MaxUint64); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
