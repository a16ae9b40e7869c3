package sim_test

import (
	"testing"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
	"slotgate/internal/secondary"
)

// These are quick checks of what users conclude. test/scenarios holds them to the full bounds.

func start(t *testing.T, users int, traffic channel.Traffic, settings configs.Settings) *sim.Sim {
	t.Helper()
	t.Parallel()
	s, err := sim.New(sim.Config{
		Channel: channel.Config{Users: users, Traffic: traffic, Seed: 1}, Settings: []configs.Settings{settings}, Drivers: common,
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func measure(t *testing.T, s *sim.Sim, warmup, slots uint64) sim.Result {
	t.Helper()
	for _, slots := range []uint64{warmup, slots} {
		s.Channel.ResetTally()
		if err := s.Run(t.Context(), slots); err != nil {
			t.Fatal(err)
		}
	}
	return s.Result()
}

func near(t *testing.T, name string, got, want, factor float64) {
	t.Helper()
	if !(got >= want/factor && got <= want*factor) {
		t.Errorf("%s is %.4g, want %.4g within a factor of %g", name, got, want, factor)
	}
}

var (
	usual  = channel.Traffic{TPac: 50, TInt: 100}
	common = []sim.Driver{{CommonSlots: true}}
)

func TestUsersLearnEverythingAndThenSeldomRecompute(t *testing.T) {
	s := start(t, 6, usual, configs.Default().Settings)
	measure(t, s, 0, 200_000)
	before := s.Users()[0].Recomputations
	got := measure(t, s, 0, 200_000)
	user := s.Users()[0]
	near(t, "N̂", user.Estimates.Users, 6, 1.35)
	near(t, "T_pac", user.Estimates.TPac, 50, 1.15)
	near(t, "T_int", user.Estimates.TInt, 100, 1.15)
	near(t, "the live P_c", user.Estimates.Pc, got.Pc, 1.15)
	if count := user.Recomputations - before; count > 100 || user.Estimates.Tightened || user.Estimates.Disagreement.Any() {
		t.Errorf("%d recomputations in 200,000 slots, ending at %+v", count, user.Estimates)
	}
}

func TestTooLongADeclaredBurstTightensUntilItIsTrue(t *testing.T) {
	s := start(t, 4, channel.Traffic{TPac: 25, TInt: 400}, told(4, 200, 400))
	got := measure(t, s, 100_000, 400_000)
	near(t, "P_c", got.Pc, 0.018, 1.17)
	if e := s.Users()[0].Estimates; got.Tightened != 4 || e.Disagreement != (secondary.Disagreement{TPac: true}) {
		t.Errorf("%d users tightened, and one believes %+v", got.Tightened, e)
	}
	if err := s.Channel.SetTraffic(channel.Traffic{TPac: 200, TInt: 400}); err != nil {
		t.Fatal(err)
	}
	if got := measure(t, s, 0, 300_000); got.Tightened != 0 || s.Users()[0].Estimates.Disagreement.Any() {
		t.Errorf("%d users are still tightened, and one believes %+v", got.Tightened, s.Users()[0].Estimates)
	}
}

func TestTooFewDeclaredUsersTighten(t *testing.T) {
	settings := told(2, 50, 100)
	settings.Eta = 0.008
	s := start(t, 10, usual, settings)
	got := measure(t, s, 200_000, 300_000)
	near(t, "P_c", got.Pc, 0.0072, 1.16)
	e := s.Users()[0].Estimates
	near(t, "the users observed", e.Observed.Users, 10, 1.5)
	if !e.Tightened || e.Disagreement != (secondary.Disagreement{Users: true}) {
		t.Errorf("a user believes %+v", e)
	}
}

func TestAPinnedProtocolStillCountsItsUsers(t *testing.T) {
	settings := configs.Default().Settings
	settings.Fixed, settings.Q, settings.R = true, 0.2, 0.3
	got := measure(t, start(t, 4, usual, settings), 0, 100_000)
	near(t, "N̂", float64(got.NHat[0]), 4, 1.3)
	if got.Q != 0.2 {
		t.Errorf("q moved to %g", got.Q)
	}
}

func TestWithNoPrimaryUsersTakeTheWholeChannel(t *testing.T) {
	got := measure(t, start(t, 5, channel.Traffic{Pattern: channel.Absent}, configs.Default().Settings), 200_000, 50_000)
	near(t, "C_s", got.Cs, 0.81, 1/0.93)
}

func TestFalseAlarmsUnderASmallEtaDoNotSilenceEveryone(t *testing.T) {
	t.Parallel()
	settings := configs.Default().Settings
	settings.Eta = 0.004
	air := channel.Config{Users: 3, Traffic: usual, Faults: channel.Faults{FalseAlarm: 0.05}, Seed: 1}
	if got := play(t, air, settings, 400_000); got.Cs < 0.04 || got.Pc > 1.05*settings.Eta {
		t.Errorf("C_s is %.3f of a possible 0.097, and P_c is %.4f", got.Cs, got.Pc)
	}
}

func TestAReloadKeepsATightening(t *testing.T) {
	settings := told(4, 200, 400)
	s := start(t, 4, channel.Traffic{TPac: 25, TInt: 400}, settings)
	measure(t, s, 0, 200_000)
	settings.P2--
	for radio := range 4 {
		s.Configure(radio, settings)
	}
	measure(t, s, 0, 2*sim.BatchSlots)
	for radio, user := range s.Users() {
		if plan := user.Plan; plan.Cause != secondary.CauseSettings || plan.Problem.TPac > 40 || !user.Estimates.Tightened {
			t.Errorf("after the reload radio %d plans for %+v, as the %s changed", radio, plan.Problem, plan.Cause)
		}
	}
}
