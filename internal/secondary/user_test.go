package secondary_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/histories/learning"
	"slotgate/internal/lab/channel"
	"slotgate/internal/secondary"
	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

var planner = secondary.NewPlanner()

// replan adopts the plan that the user wants, if any.
func replan(t rapid.TB, u *secondary.User) secondary.Plan {
	t.Helper()
	request, wanted := u.Pending()
	if !wanted {
		return secondary.Plan{}
	}
	plan, err := planner.Plan(request)
	if err != nil || !u.Adopt(plan) {
		t.Fatalf("no plan adopted: %v", err)
	}
	return plan
}

func observe(u *secondary.User, slot uint64, outcome histories.Outcome) {
	u.Report(slot, []histories.Outcome{outcome}, nil)
}

func pinned(q, r float64) secondary.Settings {
	s := secondary.Settings(configs.Default().Settings)
	s.Users, s.TPac, s.TInt, s.Fixed, s.Q, s.R = 2, 50, 1e6, true, q, r
	return s
}

func transmits(u *secondary.User, slot uint64) bool {
	var g secondary.Grant
	u.Grant(&g, slot, 1)
	return g.Masks[g.State/8]>>(g.State%8)&1 == 1
}

// The oracle of the rules here is the paper's wording, applied to the list of outcomes.
func mustWait(s secondary.Settings, past []histories.Outcome) bool {
	failures := 0
	for failures < len(past) && past[len(past)-1-failures] == histories.Failure {
		failures++
	}
	if failures == len(past) {
		return true
	}
	before := past[len(past)-1-failures]
	return before.Known() == histories.Busy || s.P1 && failures > 0 && before == histories.Success || s.P2 > 0 && failures >= s.P2
}

func TestAGrantDecidesAsSlotBySlotMemoryWouldAndNeverAfterBusy(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := pinned(1-rapid.Float64Range(0, 1).Draw(t, "1-q"), 0.99-rapid.Float64Range(0, 0.99).Draw(t, "0.99-r"))
		s.P1, s.P2 = rapid.Bool().Draw(t, "p1"), rapid.IntRange(0, histories.MaxP2).Draw(t, "p2")
		seed := [32]byte{rapid.Byte().Draw(t, "seed")}
		ahead, stepwise := secondary.New(s, false, seed), secondary.New(s, false, seed)
		replan(t, ahead)
		replan(t, stepwise)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "air"), 0))
		lookahead := rapid.IntRange(1, nlbridge.MaxLookahead).Draw(t, "lookahead")

		var gate nlbridge.Gate
		var past []histories.Outcome
		slot := rapid.Uint64Max(1<<62).Draw(t, "first")
		gate.Reset(slot)
		for range 8 {
			var grant nlbridge.Grant
			ahead.Grant((*secondary.Grant)(&grant), slot, lookahead)
			if err := gate.Accept(&grant); err != nil {
				t.Fatal(err)
			}
			for range 1 + random.IntN(lookahead) {
				sends := gate.Decide(slot) == nlbridge.Transmit
				if sends != transmits(stepwise, slot) || sends && mustWait(s, past) {
					t.Fatalf("slot %d: the grant says %v after %v", slot, sends, past[max(len(past)-8, 0):])
				}
				outcome := [...]histories.Outcome{histories.Idle, histories.Idle, histories.Busy, histories.Unknown}[random.IntN(4)]
				if sends {
					outcome = [...]histories.Outcome{histories.Success, histories.Failure, histories.Failure, histories.Failure}[random.IntN(4)]
				}
				gate.Record(slot, outcome)
				observe(ahead, slot, outcome)
				observe(stepwise, slot, outcome)
				past, slot = append(past, outcome), slot+1
			}
		}
	})
}

func TestEachStateTransmitsWithItsProbability(t *testing.T) {
	const slots = 200 * nlbridge.MaxLookahead
	u := secondary.New(pinned(0.2, 0.6), false, [32]byte{1})
	replan(t, u)
	var counts [4]float64
	for first := uint64(0); first < slots; first += nlbridge.MaxLookahead {
		var g secondary.Grant
		u.Grant(&g, first, nlbridge.MaxLookahead)
		for _, mask := range g.Masks {
			for state := range counts {
				counts[state] += float64(mask >> state & 1)
			}
		}
	}
	for state, want := range [4]float64{histories.Silent: 0, histories.AfterIdle: 0.2, histories.AfterSuccess: 0.9, histories.AfterFailure: 0.6} {
		if got := counts[state] / slots; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/slots) {
			t.Errorf("state %d transmits with probability %.4f, want %g", state, got, want)
		}
	}
}

func TestAUserIsSilentWithNoPlanOrOneThatFailed(t *testing.T) {
	silent := func(u *secondary.User) bool {
		var g secondary.Grant
		u.Grant(&g, 0, 256)
		return bytes.Count(g.Masks, []byte{0}) == len(g.Masks)
	}
	s := pinned(1, 1)
	u := secondary.New(s, false, [32]byte{})
	if !silent(u) {
		t.Error("it transmits before its first plan")
	}
	if replan(t, u); silent(u) {
		t.Error("it is silent under a plan")
	}
	s.TInt = s.TPac + 2 // too short a gap for these collisions
	u.Configure(s)
	request, _ := u.Pending()
	if plan, err := planner.Plan(request); err == nil || !u.Adopt(plan) || !silent(u) {
		t.Errorf("it transmits under a plan that failed with %v", err)
	}
}

func TestNewSettingsKeepTheMemoryAndOutdateOldPlans(t *testing.T) {
	u := secondary.New(pinned(0, 0), false, [32]byte{})
	request, _ := u.Pending()
	stale, _ := planner.Plan(request)
	observe(u, 0, histories.Idle)
	u.Configure(pinned(1, 0))
	if u.Adopt(stale) || u.Adopt(secondary.Plan{}) {
		t.Error("a plan for the old settings was adopted")
	}
	if plan := replan(t, u); plan.Cause != secondary.CauseSettings || !transmits(u, 1) {
		t.Errorf("the idle slot was forgotten under %+v", plan)
	}
	if u.Skip(1); transmits(u, 2) {
		t.Error("it transmits after a gap")
	}
	if u.Configure(pinned(1, 0)); replan(t, u).Cause != "" {
		t.Error("the same settings asked for a plan")
	}
}

// record returns what user 0 sees among users that keep to q = 0.1 in a tenth of the slots, and r = 0.4, on the default traffic.
func record(t rapid.TB, slots int) (seen []histories.Outcome) {
	const users = 10
	air, err := channel.New(channel.Config{Users: users, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	random, memories := rand.New(rand.NewPCG(1, 2)), make([]histories.Memory, users)
	allowed, outcomes := make([]bool, users), make([]histories.Outcome, users)
	for slot := range uint64(slots) {
		q := 0.0
		if learning.SlotHash(slot) < 0.1 {
			q = 0.1
		}
		for i := range allowed {
			allowed[i] = random.Float64() < [...]float64{0, q, 0.9, 0.4}[memories[i].State(histories.Rules{P1: true})]
		}
		air.Step(allowed, outcomes)
		for i, outcome := range outcomes {
			memories[i].Observe(outcome)
		}
		seen = append(seen, outcomes[0])
	}
	return seen
}

func listen(t *testing.T, seen []histories.Outcome, pass func(u *secondary.User, slot int)) *secondary.User {
	t.Helper()
	u := secondary.New(secondary.Settings(configs.Default().Settings), true, [32]byte{})
	for slot := range seen {
		replan(t, u)
		pass(u, slot)
	}
	return u
}

func TestGapsAndUnknownSlotsDoNotPoisonTheEstimates(t *testing.T) {
	seen, random := record(t, 400_000), rand.New(rand.NewPCG(3, 4))
	for name, pass := range map[string]func(u *secondary.User, slot int){
		"none": func(u *secondary.User, slot int) { observe(u, uint64(slot), seen[slot]) },
		"one slot in twenty unknown": func(u *secondary.User, slot int) {
			if random.IntN(20) == 0 {
				observe(u, uint64(slot), histories.Unknown)
			} else {
				observe(u, uint64(slot), seen[slot])
			}
		},
		"long outages": func(u *secondary.User, slot int) {
			if observe(u, uint64(slot), seen[slot]); slot%5000 == 0 {
				u.Skip(math.MaxUint64)
			}
		},
		"unknown for half the time": func(u *secondary.User, slot int) {
			if slot/10_000%2 == 0 {
				observe(u, uint64(slot), histories.Unknown)
			} else {
				observe(u, uint64(slot), seen[slot])
			}
		},
	} {
		if e := listen(t, seen, pass).Estimates(); e.TPac < 42 || e.TPac > 56 || e.TInt < 85 || e.TInt > 115 || e.Tightened {
			t.Errorf("%s: the user believes %+v", name, e)
		}
	}
}

func TestOneOutageThatSoundsBusyDoesNotLoosenThePolicy(t *testing.T) {
	seen := record(t, 100_000)
	u := listen(t, seen, func(u *secondary.User, slot int) {
		for i := 0; slot == 90_000 && i < 100_000; i++ {
			observe(u, uint64(slot), histories.Busy)
		}
		observe(u, uint64(slot), seen[slot])
	})
	if e := u.Estimates(); e.TPac > 60 {
		t.Errorf("the user believes %+v", e)
	}
}

func TestAWarmUserStartsWhereTheOldOneStopped(t *testing.T) {
	seen := record(t, 100_000)
	old := listen(t, seen, func(u *secondary.User, slot int) { observe(u, uint64(slot), seen[slot]) })
	warm := secondary.New(secondary.Settings(configs.Default().Settings), true, [32]byte{})
	if cold := warm.Estimates(); cold.TPac > 5 || cold.Users != 10 || cold.Pc != 0 {
		t.Errorf("the prior is %+v", cold)
	}
	if warm.Restore(secondary.Learned{}) == nil {
		t.Error("an empty record was restored")
	}
	if err := warm.Restore(old.Learned()); err != nil {
		t.Fatal(err)
	}
	plan, want := replan(t, warm), old.Estimates()
	if got := plan.Problem; plan.Cause != secondary.CauseStart || math.Abs(math.Log(float64(got.Users)/want.Users)) > 0.2 ||
		math.Abs(got.TPac/want.TPac-1) > 0.1 || math.Abs(got.TInt/want.TInt-1) > 0.1 {
		t.Errorf("it starts with %+v, and the old one believed %+v", plan, want)
	}
}

// Outcomes come from outside, and need not be ones that a channel could give.
func TestAnyOutcomesLeaveSoundEstimates(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s := secondary.Settings(configs.Default().Settings)
		s.Theta, s.Eta = rapid.SampledFrom([]float64{0.1, 1, 1e-3}).Draw(t, "theta"), rapid.SampledFrom([]float64{0.02, 1e-5, 0.9}).Draw(t, "eta")
		s.Users, s.TPac = rapid.SampledFrom([]int{0, 0, 1, 100_000}).Draw(t, "users"), rapid.SampledFrom([]float64{0, 0, 1, 1e9}).Draw(t, "t_pac")
		s.TInt = rapid.SampledFrom([]float64{0, 0, s.TPac + 3, 1e12}).Draw(t, "t_int")
		u := secondary.New(s, rapid.Bool().Draw(t, "common slots"), [32]byte{})
		for range 6 {
			pattern := rapid.SliceOfN(rapid.IntRange(0, 4), 1, 6).Draw(t, "pattern")
			stretch := rapid.SampledFrom([]int{1, 1, 40}).Draw(t, "stretch")
			for slot := range rapid.SampledFrom([]int{10, 600, 5000}).Draw(t, "slots") {
				replan(t, u)
				observe(u, uint64(slot), histories.Outcome(pattern[slot/stretch%len(pattern)]))
			}
			e := u.Estimates()
			for _, value := range []float64{e.Users, e.TPac, e.TInt, e.Observed.Users, e.Observed.TPac, e.Observed.TInt, e.Pc, e.Target} {
				if !(value >= 0) || math.IsInf(value, 0) || e.Target > s.Eta {
					t.Fatalf("the user believes %+v", e)
				}
			}
			if err := u.Learned().Check(); err != nil {
				t.Fatalf("%v: %+v", err, u.Learned())
			}
		}
	})
}

func TestTheSlotPathDoesNotAllocate(t *testing.T) {
	seen := record(t, 50_000)
	u := listen(t, seen, func(u *secondary.User, slot int) { observe(u, uint64(slot), seen[slot]) })
	var grant secondary.Grant
	var slot uint64
	if allocations := testing.AllocsPerRun(1, func() {
		for _, outcome := range seen {
			observe(u, slot, outcome)
			slot++
			u.Grant(&grant, slot, 64)
			u.Pending()
		}
		u.Skip(100)
		u.Estimates()
		u.Learned()
	}); allocations > 0 {
		t.Errorf("%v allocations in %d slots", allocations, len(seen))
	}
}

func BenchmarkObserve(b *testing.B) {
	seen := record(b, 1<<18)
	u := secondary.New(secondary.Settings(configs.Default().Settings), true, [32]byte{})
	replan(b, u)
	for i := 0; b.Loop(); i++ {
		observe(u, uint64(i&(1<<18-1)), seen[i&(1<<18-1)])
	}
}

func TestAUserWhosePeerWasAwayIsDeafOnlyUntilItSucceeds(t *testing.T) {
	u, slot := secondary.New(secondary.Settings(configs.Default().Settings), true, [32]byte{}), uint64(0)
	// It sends in one slot of 200, and hears nothing in the rest.
	after := func(sent histories.Outcome, times int) secondary.Finding {
		for i := range 200*times + 1000 {
			outcome := histories.Idle
			if i%200 == 0 && i < 200*times {
				outcome = sent
			}
			replan(t, u)
			observe(u, slot, outcome)
			slot++
		}
		return u.Evidence().Finding
	}
	if finding := after(histories.Failure, 20); finding != secondary.Deaf || !u.Estimates().Tightened {
		t.Errorf("after failing it is %s", finding)
	}
	if finding := after(histories.Success, 3); finding != secondary.Deaf {
		t.Errorf("after three successes it is %s", finding)
	}
	if finding := after(histories.Success, 8); finding == secondary.Deaf {
		t.Error("it is still deaf")
	}
}
