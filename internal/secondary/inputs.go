package secondary

import (
	"math"

	"slotgate/histories/learning"
	"slotgate/policy"
)

// Access is how a plan lets a user start after an idle slot. The values appear in the status.
type Access string

// The kinds of access.
const (
	AccessPaper    Access = "paper"      // in any slot, for a declared primary
	AccessPinned   Access = "pinned"     // in any slot, with the given q and r
	AccessOpen     Access = "open_slots" // in open slots, with the primary learned in listening slots
	AccessOwnTurns Access = "own_turns"  // as if no peer shared its open slots
	AccessDeaf     Access = "deaf"       // too seldom to do harm with no sensing
)

// inputs are all that a plan depends on, and so the key of the cache.
type inputs struct {
	policy.Problem
	access  Access
	steered bool    // N is estimated by steering the load
	q, r    float64 // when pinned

	// With open slots: the N̂ that sets q, and the factors by which turns and load differ from the model's.
	sharers, exposure, overload float64
}

const (
	// The shares of η that a policy is planned for: with open slots, with other estimates, and when a declared value has proved wrong.
	openTarget      = 0.99
	estimatedTarget = 0.97
	tightenedTarget = 0.92

	absentGap = 1e6 // slots

	// The steps between the values that a plan may rest on, as logarithms.
	usersStep  = 0.12
	burstStep  = 0.05
	gapStep    = 0.12
	factorStep = 0.05
)

// rounded are the estimates as plans see them.
type rounded struct{ users, burst, gap, exposure, overload quantiser }

// A quantiser rounds an estimate to a geometric scale, so that the planner's cache
// hits, and holds it until the estimate is a whole step away, so that it does not flap.
type quantiser struct{ value, low, high float64 }

func (q *quantiser) follow(estimate, step float64) float64 {
	if !(estimate > q.low && estimate < q.high) {
		n := math.Round(math.Log(estimate) / step)
		*q = quantiser{threeDigits(math.Exp(n * step)), math.Exp((n - 1) * step), math.Exp((n + 1) * step)}
	}
	return q.value
}

// threeDigits keeps the journal and the status readable.
func threeDigits(x float64) float64 {
	digits := 2 - int(math.Floor(math.Log10(x)))
	if digits < 0 {
		return math.Round(x/math.Pow10(-digits)) * math.Pow10(-digits)
	}
	return math.Round(x*math.Pow10(digits)) / math.Pow10(digits)
}

// inputs returns what the user's settings and estimates call for.
func (u *User) inputs() inputs {
	s, primary := &u.settings, u.estimator.Primary()
	in := inputs{
		Problem: policy.Problem{Model: s.Model, Eta: s.Eta, Theta: s.Theta, P1: s.P1, P2: s.P2},
		access:  u.access(primary), steered: s.Users == auto || u.wrong.Users, q: s.Q, r: s.R,
	}
	in.Users, in.Miss = u.assumedUsers(in.steered), s.Miss
	in.TPac, in.TInt = u.assumedPrimary(primary)
	switch {
	case s.Fixed:
	case u.wrong.Any():
		in.Eta *= tightenedTarget
	case in.access == AccessOpen:
		in.Eta *= openTarget
	case s.Users == auto || s.TPac == auto || s.TInt == auto:
		in.Eta *= estimatedTarget
	}
	if in.access == AccessOpen || in.access == AccessOwnTurns {
		in.sharers, in.overload = float64(in.Users), 1
		if in.steered {
			in.sharers = max(u.rounded.users.value, float64(s.Users), 1)
		}
	}
	if in.access == AccessOpen {
		in.exposure = u.rounded.exposure.follow(primary.Exposure, factorStep)
		in.overload = u.rounded.overload.follow(u.estimator.LikelyOverload(), factorStep)
		if in.steered {
			in.Users = min(max(int(math.Round(in.sharers*in.overload)), 1), policy.MaxUsers)
		}
	}
	return in
}

func (u *User) access(primary *learning.Primary) Access {
	switch {
	case u.settings.Fixed:
		return AccessPinned
	case u.estimator.Deaf():
		return AccessDeaf
	case u.settings.TPac != auto:
		return AccessPaper
	case primary.Listened:
		return AccessOpen
	}
	return AccessOwnTurns
}

func (u *User) assumedUsers(steered bool) int {
	if !steered {
		return u.settings.Users
	}
	users := u.estimator.Users()
	if u.rounded.users == (quantiser{}) {
		// The first guess stands as it was given.
		u.rounded.users = quantiser{users, users / math.Exp(usersStep), users * math.Exp(usersStep)}
	}
	return min(max(int(math.Round(u.rounded.users.follow(users, usersStep))), u.settings.Users, 1), policy.MaxUsers)
}

func (u *User) assumedPrimary(primary *learning.Primary) (tPac, tInt float64) {
	s := &u.settings
	if s.TPac != auto && s.TInt != auto && !u.wrong.primary() {
		return s.TPac, s.TInt
	}
	if tPac = s.TPac; tPac == auto || u.wrong.TPac {
		tPac = u.rounded.burst.follow(min(u.assumedBurst(primary), policy.MaxSlots/4), burstStep)
	}
	gap := primary.Gap
	if primary.Free {
		gap = absentGap
	}
	// The paper's model shortens the gap by a burst's collisions.
	collisions := min(policy.Gamma(s.Eta, tPac), max(1, s.Miss*tPac))
	if s.TPac == auto && !s.Fixed {
		collisions = 0
	}
	return tPac, min(tPac+u.rounded.gap.follow(gap+collisions, gapStep), policy.MaxSlots)
}

func (u *User) assumedBurst(primary *learning.Primary) float64 {
	s := &u.settings
	switch {
	case primary.Free:
		return max(1000, 2/s.Eta) // so long that the limit does not bind
	case s.Fixed:
		return max(primary.Burst.Value, 1)
	case s.TPac != auto:
		return max(primary.Burst.Value-1, 1) // less the collision
	}
	// The burst that peers must believe in, to hold so many slots open.
	turns := primary.Follow * 0.45 / s.Theta
	return max(primary.SafeBurst, min(turns/(1+turns)*1.25/s.Eta*min(primary.Follow/learning.MaxOpen+0.3, 1), primary.MostBurst))
}
