package secondary

import "math"

// Finding is what a user's evidence says of the primary's safety. The values are the verdicts of slotgate status.
type Finding string

// The findings.
const (
	Learning  Finding = "learning"   // there is too little evidence yet
	Protected Finding = "protected"  // the evidence puts P_c within η
	NoPrimary Finding = "no_primary" // none has been heard for QuietSlots
	OverLimit Finding = "over_limit" // the evidence, or the model for a pinned policy, puts P_c over η
	Deaf      Finding = "deaf"       // it transmits and fails, but hears nobody
)

// Evidence is a finding and what it rests on. Its counts start when the user does.
type Evidence struct {
	Finding Finding

	Measured bool    // Pc and PcError are known
	Pc       float64 // the primary's collision probability of late, with all secondaries together
	PcError  float64 // the half-width of its 95% interval
	Modelled bool    // Pc is the model's figure for a pinned policy, and not from outcomes

	Bursts     uint64 // heard, and known to be the primary's
	QuietSlots uint64 // since the last of them, or since the start
	Collisions uint64 // with the primary, that this user took part in

	FailedClosed bool // a fail_closed option keeps the user silent
}

// Evidence returns the user's present finding. It does not allocate.
func (u *User) Evidence() Evidence {
	e, counts := u.evidence, u.estimator.Counts()
	e.Bursts, e.QuietSlots, e.Collisions, e.FailedClosed = counts.Bursts, counts.QuietSlots, counts.Collisions, u.failedClosed()
	return e
}

func (u *User) failedClosed() bool {
	s, finding := &u.settings, u.evidence.Finding
	return s.SilentOverLimit && (finding == OverLimit || finding == Deaf) ||
		s.SilentWithoutPrimary && (finding == NoPrimary || u.estimator.Counts().Bursts == 0)
}

const (
	// unheardSlots without any burst make the finding NoPrimary, long before the policy dares to rest on it.
	unheardSlots = 50_000
	// pcSlots is the stretch whose P_c the stated error should cover.
	pcSlots = 100_000
	// modelError is what the step from the load to T_col may be off by, with no noise at all.
	modelError = 0.04
	// A finding needs so many bursts behind it.
	findingBursts = 12
	// A pinned policy never corrects itself, so it is over the limit at this multiple of η, whatever the error.
	pinnedTolerance = 1.2
)

// weigh brings the finding up to date.
func (u *User) weigh() {
	before, e, eta := u.evidence.Finding, &u.evidence, u.settings.Eta
	*e = u.measurePc()
	primary, counts := u.estimator.Primary(), u.estimator.Counts()
	enough := e.Measured && (primary.Bursts >= findingBursts || e.PcError == 0)
	switch {
	case u.estimator.Deaf():
		*e = Evidence{Finding: Deaf}
	case primary.Free, counts.Bursts == 0 && counts.QuietSlots >= unheardSlots && !e.Measured:
		*e = Evidence{Finding: NoPrimary}
	case e.Modelled && counts.Bursts >= findingBursts && e.Pc > pinnedTolerance*eta,
		enough && (e.Pc-1.5*e.PcError > eta || before == OverLimit && e.Pc > eta):
		e.Finding = OverLimit
	case enough && e.Pc+e.PcError <= 1.5*eta && e.Pc <= eta, e.Measured && before == Protected && e.Pc-e.PcError <= eta:
		e.Finding = Protected
	default:
		e.Finding = Learning
	}
}

// measurePc divides the collisions of a burst, at the load that was measured, by
// the length of the bursts that were heard. A user cannot count its peers' collisions.
func (u *User) measurePc() (e Evidence) {
	s, plan, primary, overload := &u.settings, &u.plan, u.estimator.Primary(), u.estimator.Overload()
	if u.Forecasting() {
		return u.countPc()
	}
	if plan.Solution.Q == 0 {
		return e
	}
	burst := primary.Burst
	if e.Modelled = s.Fixed; s.Fixed {
		if burst.Value == 0 && s.TPac != auto && s.Users != auto && plan.Solution.Pc > s.Eta {
			return Evidence{Measured: true, Modelled: true, Pc: plan.Solution.Pc}
		}
		if u.silent() {
			overload.Value, overload.Low, overload.High = 1, 1, 1 // what it would do
		}
	}
	if burst.Value == 0 || overload.Value == 0 {
		return e
	}
	steering := plan.load / loadOf(plan.sharers, plan.Solution.Q)
	at := func(overload float64) float64 { return plan.harm.at(overload * steering) }
	collisions, onAir := at(overload.Value), burst.Value
	if s.TPac != auto {
		onAir *= s.TPac / u.unbroken(s.TPac)
	}
	e.Measured, e.Pc = true, min(collisions/onAir, 1)
	spread := math.Hypot(math.Log(burst.High/burst.Low), (at(overload.High)-at(overload.Low))/collisions) / 6
	counted := max(collisions*pcSlots/(primary.Gap+onAir), 1e-9)
	e.PcError = min(1.96*e.Pc*math.Sqrt(spread*spread+modelError*modelError+1/counted), 1)
	return e
}
