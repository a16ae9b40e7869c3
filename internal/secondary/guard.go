package secondary

import (
	"math"

	"slotgate/internal/estimate"
	"slotgate/policy"
)

const (
	guardEvery = 8 // reviews
	// tightAim is the share of η that a tightened policy steers the live P_c to.
	tightAim = 0.92
	// deepest bounds the tightening, as a share of the collisions that η allows.
	// Below it the harm is others' doing, and a silent user would learn nothing.
	deepest = 1. / 50
)

// guard lowers the policy's aim while the live P_c would otherwise pass η.
type guard struct {
	tightened bool
	aim       rung
	crowding  float64 // the overload that the aim allows for, if more than 1
}

func (u *User) checkHarm() {
	s, plan, primary := &u.settings, &u.plan, u.estimator.Primary()
	if s.Fixed || primary.Absent {
		u.guard = guard{}
		return
	}
	if plan.serial != u.wanted.serial || plan.Solution.Pc == 0 {
		return
	}
	live := u.livePc(primary, u.crowding(primary))
	if live.Value == 0 || !u.guard.tightened && live.Low <= s.Eta {
		return
	}
	room := odds(tightAim*s.Eta) / odds(live.Value)
	collisions := max(plan.Solution.TCol*room, deepest*min(policy.Gamma(s.Eta, primary.Burst.Value), 1))
	aim := policy.Eta(collisions, plan.Problem.TPac)
	if u.guard.tightened = aim*modelError < tightAim*u.usualAim() && (room < 1 || plan.Solution.Binding); u.guard.tightened {
		u.guard.aim.follow(aim, aimStep)
	}
}

// crowding returns the overload to allow for. It moves only with confidence:
// a user that tightens alone sees the others' load grow against its own.
func (u *User) crowding(primary estimate.Primary) float64 {
	overload, g := u.estimator.Overload(), &u.guard
	switch {
	case u.settings.Users == auto && !u.estimator.Outnumbered():
		g.crowding = 1 // N̂ is bringing the load to its target
	case overload.High < g.crowding,
		overload.Low > max(g.crowding, 1) && u.livePc(primary, overload.Low).Value > modelError*u.settings.Eta:
		g.crowding = overload.Value
	}
	return max(g.crowding, 1)
}

func odds(p float64) float64 { return p / (1 - p) }

// livePc is what the plan in force costs the primary, at the load and the
// bursts observed. A user cannot count the collisions of others.
func (u *User) livePc(primary estimate.Primary, overload float64) estimate.Interval {
	if primary.Burst.Value == 0 || primary.Absent || overload == 0 || u.plan.Solution.Q == 0 {
		return estimate.Interval{}
	}
	collisions := u.collisions(overload, primary.Gap)
	at := func(burst float64) float64 {
		// Missed detections make bursts seem shorter than the plan knows them to be.
		return policy.Eta(collisions, max(burst, min(burst/max(1-u.settings.Miss*burst, 1e-9), u.plan.Problem.TPac)))
	}
	return estimate.Interval{
		Value: at(primary.Burst.Value), Low: at(primary.Burst.High) / modelError, High: at(primary.Burst.Low) * modelError,
	}
}

// modelError is what the live P_c may be off by with no noise at all.
const modelError = 1.03

// collisions returns T_col under the plan in force, on the channel as observed.
func (u *User) collisions(overload, gap float64) float64 {
	problem := &u.plan.Problem
	collisions := u.plan.harm.at(overload * float64(problem.Users))
	if collisions >= 1 {
		return collisions
	}
	// Arrivals cut the secondaries' runs short, and so lower the share of free slots that they hold.
	planned := problem.Theta + 1/max(problem.TInt-problem.TPac-collisions, 1)
	return collisions / (collisions + (1-collisions)*(problem.Theta+1/gap)/planned)
}

// harmCurve gives a protocol's T_col for crowds around the one that it was planned for.
type harmCurve [9]struct{ logUsers, logCollisions float32 }

func newHarmCurve(problem policy.Problem, protocol policy.Protocol) (curve harmCurve) {
	planned := float64(problem.Users)
	for i, factor := range [len(curve)]float64{1. / 8, 1. / 2, 1, 1.5, 2.5, 5, 12, 50, 1000} {
		problem.Users = int(min(math.Ceil(planned*factor), policy.MaxUsers))
		collisions := problem.TInt - problem.TPac // if the primary cannot keep up
		if metrics, err := policy.Evaluate(problem.Model, problem.Channel, protocol); err == nil {
			collisions = max(metrics.TCol, 1e-30)
		}
		curve[i].logUsers, curve[i].logCollisions = float32(math.Log(float64(problem.Users))), float32(math.Log(collisions))
	}
	return curve
}

func (c *harmCurve) at(users float64) float64 {
	x, below := float32(math.Log(users)), c[0]
	y := below.logCollisions
	for _, above := range c[1:] {
		if x > below.logUsers && above.logUsers > below.logUsers {
			y += (above.logCollisions - below.logCollisions) * min((x-below.logUsers)/(above.logUsers-below.logUsers), 1)
		}
		below = above
	}
	return math.Exp(float64(y))
}
