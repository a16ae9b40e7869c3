package secondary

import "slotgate/histories/learning"

// Figures describe a channel.
type Figures struct {
	Users float64 // N
	TPac  float64
	TInt  float64
}

// Estimates is what a user believes of its channel. Every number is finite.
type Estimates struct {
	Figures              // declared, or estimated with a margin
	Observed     Figures // what the outcomes show, with no margin; 0 where they show too little
	Pc           float64 // the primary's collision probability of late; 0 until it has been seen
	Tightened    bool    // the policy is stricter than the declared values ask, or the radio is deaf
	Target       float64 // the P_c that the policy is planned for
	Disagreement Disagreement
}

// Disagreement marks the declared values that Observed contradicts.
type Disagreement struct{ Users, TPac, TInt bool }

// Any reports whether a declared value is contradicted.
func (d Disagreement) Any() bool { return d != Disagreement{} }

func (d Disagreement) primary() bool { return d.TPac || d.TInt }

// A declared value is worth a warning when it is off by these factors, beyond the noise.
const (
	usersTolerance   = 1.5
	primaryTolerance = 1.25
)

// Estimates returns the user's present beliefs. It does not allocate.
func (u *User) Estimates() Estimates {
	s, in, primary := &u.settings, &u.wanted.inputs, u.estimator.Primary()
	e := Estimates{
		Figures:  Figures{declaredOr(float64(s.Users), float64(in.Users)), declaredOr(s.TPac, in.TPac), declaredOr(s.TInt, in.TInt)},
		Observed: Figures{Users: u.estimator.ObservedUsers(), TPac: primary.Burst.Value},
		Pc:       u.evidence.Pc, Target: in.Eta,
		Tightened: in.access == AccessDeaf || u.wrong.Any() && u.plan.Solution.Binding,
	}
	interval := observedInterval(primary)
	e.Observed.TInt = interval.Value
	// Fewer users than declared are no fault: peers may have nothing to send.
	overload := u.estimator.Overload()
	e.Disagreement.Users = s.Users != auto && e.Observed.Users*overload.Low > usersTolerance*(float64(s.Users)+1)*overload.Value
	// Collisions lengthen the bursts of a primary that repeats.
	e.Disagreement.TPac = s.TPac != auto && primary.Burst.Excludes(u.unbroken(s.TPac), s.TPac+2, primaryTolerance)
	e.Disagreement.TInt = s.TInt != auto && interval.Excludes(s.TInt*u.unbroken(e.TPac)/e.TPac, s.TInt+2, primaryTolerance)
	return e
}

func declaredOr(declared, estimated float64) float64 {
	if declared != auto {
		return declared
	}
	return estimated
}

func observedInterval(p *learning.Primary) learning.Interval {
	if p.Burst.Value == 0 {
		return learning.Interval{}
	}
	return learning.Interval{
		Value: p.Burst.Value + 1/p.Arrival.Value, Low: p.Burst.Low + 1/p.Arrival.High, High: p.Burst.High + 1/p.Arrival.Low,
	}
}

// unbroken is how long a burst seems when each missed detection ends it.
func (u *User) unbroken(burst float64) float64 { return burst / (1 + u.settings.Miss*burst) }

// checkDeclared puts an estimate in place of a declared value that lets the
// primary be harmed. It rests on evidence alone, so a reload cannot undo it.
func (u *User) checkDeclared() {
	s, primary, wrong := &u.settings, u.estimator.Primary(), &u.wrong
	if s.Fixed {
		*wrong = Disagreement{}
		return
	}
	if burst, arrival := primary.Burst, primary.Arrival; s.TPac == auto || primary.Bursts < 16 {
		wrong.TPac, wrong.TInt = false, false
	} else {
		// The test is repeated for ever, so it asks more of a few bursts.
		wrong.TPac = (1.02+10/primary.Bursts)*burst.High < u.unbroken(s.TPac) || wrong.TPac && 1.1*burst.Value < u.unbroken(s.TPac)
		// Longer gaps let turns run on.
		wrong.TInt = s.TInt != auto && arrival.High*primaryTolerance*(s.TInt-s.TPac) < 1
	}
	switch overload := u.estimator.Overload(); {
	case s.Users == auto:
		wrong.Users = false
	case wrong.Users:
		wrong.Users = u.estimator.Users() > 1.1*float64(s.Users) || overload.Value > 1.05
	case wrong.primary() && u.estimator.OverloadedSlots() < 300_000:
		// Peers tighten and relax at other times, and until then their load says nothing of N.
	case overload.Low > 1.05+0.3*min(u.plan.load/0.3, 1) && (u.evidence.Pc-u.evidence.PcError/2 > s.Eta || s.TPac == auto):
		wrong.Users = true
		u.estimator.SetUsers(float64(s.Users))
	}
}
