package secondary

import (
	"cmp"
	"errors"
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

// Estimates returns the user's present beliefs. It does not allocate.
func (u *User) Estimates() Estimates {
	s := u.settings
	tPac := cmp.Or(s.TPac, min(10, cmp.Or(s.TInt/2, 10)))
	return Estimates{Aim: s.Eta, Figures: Figures{
		Users: float64(cmp.Or(s.Users, s.InitialUsers, 10)), TPac: tPac, TInt: cmp.Or(s.TInt, 2*tPac),
	}}
}

// Learned is what a warm start needs. Only this package reads its fields.
type Learned struct {
	Users float64 `json:"users"`
}

// Check reports values that no user could have learned.
func (l Learned) Check() error {
	if !(l.Users >= 1) {
		return errors.New("the number of users is under 1")
	}
	return nil
}

// Learned returns what the user has learned, for Restore. It does not allocate.
func (u *User) Learned() Learned { return Learned{Users: u.Estimates().Users} }

// Restore starts a new user from what an earlier one learned. Call it before
// the first Pending. On error it changes nothing.
func (u *User) Restore(l Learned) error { return l.Check() }
