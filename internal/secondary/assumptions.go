package secondary

import (
	"math"

	"slotgate/internal/estimate"
	"slotgate/policy"
)

const (
	// estimatedAim is the share of η that a policy aims at when it rests on an estimate.
	estimatedAim = 0.96
	// absentGap is the gap of a primary that counts as absent.
	absentGap = 1e6

	// The steps between the values that a plan may rest on, as logarithms.
	usersStep = 0.15
	burstStep = 0.05
	gapStep   = 0.12
	aimStep   = 0.05
)

// assumptions are the estimates as plans see them.
type assumptions struct{ users, burst, gap rung }

// A rung rounds an estimate to a geometric ladder, so that the planner's cache
// hits, and holds it until the estimate is a whole step away, so that it does not flap.
type rung struct{ value, low, high float64 }

func (r *rung) follow(estimate, step float64) float64 {
	if !(estimate > r.low && estimate < r.high) {
		n := math.Round(math.Log(estimate) / step)
		*r = rung{threeDigits(math.Exp(n * step)), math.Exp((n - 1) * step), math.Exp((n + 1) * step)}
	}
	return r.value
}

// threeDigits keeps the journal and the status readable.
func threeDigits(x float64) float64 {
	digits := 2 - int(math.Floor(math.Log10(x)))
	if digits < 0 {
		return math.Round(x/math.Pow10(-digits)) * math.Pow10(-digits)
	}
	return math.Round(x*math.Pow10(digits)) / math.Pow10(digits)
}

func setupOf(s Settings) estimate.Setup {
	setup := estimate.Setup{Theta: s.Theta, Miss: s.Miss}
	if s.TPac != auto && s.TInt != auto {
		collisions := min(policy.Gamma(s.Eta, s.TPac), 1)
		setup.Arrival, setup.Burst = 1/max(s.TInt-s.TPac-collisions, 1), s.TPac
	}
	return setup
}

// question returns the plan that the user's settings and estimates call for.
func (u *User) question() question {
	s := &u.settings
	channel := policy.Channel{Users: u.assumedUsers(), Miss: s.Miss}
	channel.TPac, channel.TInt = u.assumedPrimary()
	return question{
		Problem: policy.Problem{Channel: channel, Model: s.Model, Eta: u.aim(), Theta: s.Theta, P1: s.P1, P2: s.P2},
		steered: s.Users == auto && !s.Fixed, fixed: s.Fixed, q: s.Q, r: s.R,
	}
}

func (u *User) aim() float64 {
	if u.guard.tightened {
		return u.guard.aim.value
	}
	return u.usualAim()
}

func (u *User) usualAim() float64 {
	s := &u.settings
	if !s.Fixed && (s.Users == auto || s.TPac == auto || s.TInt == auto) {
		return estimatedAim * s.Eta
	}
	return s.Eta
}

func (u *User) assumedUsers() int {
	if u.settings.Users != auto {
		return u.settings.Users
	}
	users, step := u.estimator.Users(), usersStep
	if u.settings.Fixed {
		// A pinned q cannot steer, but it gives the load a scale.
		users, step = u.pinnedUsers(users), 2*usersStep
	}
	if u.assumed.users == (rung{}) {
		// The first guess stands as it was given.
		u.assumed.users = rung{users, users / math.Exp(step), users * math.Exp(step)}
	}
	return int(min(max(math.Round(u.assumed.users.follow(users, step)), 1), policy.MaxUsers))
}

func (u *User) pinnedUsers(guess float64) float64 {
	if each := loadOf(1, u.settings.Q); each > 0 && u.estimator.Load() > 0 {
		return max(u.estimator.Load()/each, 1)
	}
	return guess
}

func (u *User) assumedPrimary() (tPac, tInt float64) {
	s := &u.settings
	if s.TPac != auto && s.TInt != auto {
		return s.TPac, s.TInt
	}
	primary := u.estimator.Primary()
	burst, gap := primary.SafeBurst, primary.Gap
	if primary.Absent {
		// Bursts so long that the limit does not bind.
		burst, gap = min(max(1000, 2/s.Eta), policy.MaxSlots/4), absentGap
	}
	tPac = s.TPac
	if tPac == auto {
		tPac = u.assumed.burst.follow(burst, burstStep)
	}
	if s.TInt != auto {
		if primary.Absent {
			tPac = min(tPac, s.TInt/2)
		}
		return max(min(tPac, s.TInt-2), 1), s.TInt
	}
	collisions := min(policy.Gamma(s.Eta, tPac), max(1, s.Miss*tPac))
	return tPac, min(tPac+u.assumed.gap.follow(gap+collisions, gapStep), policy.MaxSlots)
}
