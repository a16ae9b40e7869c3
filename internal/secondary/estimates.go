package secondary

import (
	"slotgate/internal/estimate"
)

// Figures describe a channel.
type Figures struct {
	Users float64 // N
	TPac  float64
	TInt  float64
}

// Estimates is what a user believes of its channel. Every number is finite.
type Estimates struct {
	Figures              // what the policy rests on: declared, or estimated with a margin
	Observed     Figures // what the outcomes show, with no margin; 0 where they show too little
	Pc           float64 // the primary's collision probability of late; 0 until it has been seen
	Tightened    bool    // Pc passed η, so the policy aims lower
	Aim          float64 // the P_c that the policy aims at
	Disagreement Disagreement
}

// Disagreement marks the declared values that Observed contradicts.
type Disagreement struct{ Users, TPac, TInt bool }

// Any reports whether a declared value is contradicted.
func (d Disagreement) Any() bool { return d != Disagreement{} }

// A declared value is contradicted when it is off by these factors, beyond the noise.
const (
	usersTolerance   = 1.5
	primaryTolerance = 1.25
)

// Estimates returns the user's present beliefs. It does not allocate.
func (u *User) Estimates() Estimates {
	asked, primary, overload := u.wanted.question, u.estimator.Primary(), u.estimator.Overload()
	e := Estimates{
		Figures:   Figures{float64(asked.Users), asked.TPac, asked.TInt},
		Observed:  Figures{Users: u.observedUsers(overload), TPac: primary.Burst.Value},
		Pc:        u.livePc(primary, overload.Value).Value,
		Tightened: u.guard.tightened, Aim: asked.Eta,
	}
	s, interval := &u.settings, u.observedInterval(primary)
	e.Observed.TInt = interval.Value
	if users := float64(s.Users); s.Users != auto && u.plan.Problem.Users == s.Users {
		// One user more or less is not worth a warning.
		e.Disagreement.Users = overload.Excludes(1-1/users, 1+1/users, usersTolerance)
	}
	e.Disagreement.TPac = s.TPac != auto && primary.Burst.Excludes(u.unbroken(s.TPac), s.TPac, primaryTolerance)
	e.Disagreement.TInt = s.TInt != auto &&
		interval.Excludes(s.TInt*u.unbroken(asked.TPac)/asked.TPac, s.TInt, primaryTolerance)
	return e
}

func (u *User) observedUsers(overload estimate.Interval) float64 {
	if overload.Value == 0 {
		return 0
	}
	return max(overload.Value*float64(u.plan.Problem.Users), 1)
}

func (u *User) observedInterval(p estimate.Primary) estimate.Interval {
	if p.Burst.Value == 0 || p.Arrival.Value == 0 {
		return estimate.Interval{}
	}
	collisions := u.plan.Solution.TCol
	return estimate.Interval{
		Value: p.Burst.Value + collisions + 1/p.Arrival.Value,
		Low:   p.Burst.Low + collisions + 1/p.Arrival.High,
		High:  p.Burst.High + collisions + 1/p.Arrival.Low,
	}
}

// unbroken is how long a burst seems when each missed detection ends it.
func (u *User) unbroken(burst float64) float64 { return burst / (1 + u.settings.Miss*burst) }

// Learned is what a warm start needs.
type Learned = estimate.Saved

// Learned returns what the user has learned, for Restore. It does not allocate.
func (u *User) Learned() Learned { return u.estimator.Save() }

// Restore starts a new user from what an earlier one learned. Call it before
// the first Pending. On error it changes nothing.
func (u *User) Restore(l Learned) error {
	if err := u.estimator.Restore(l); err != nil {
		return err
	}
	u.assumed = assumptions{}
	u.want(CauseStart, u.question())
	return nil
}
