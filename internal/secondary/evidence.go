package secondary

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
	e, primary := Evidence{Finding: Learning, Pc: u.Estimates().Pc}, u.estimator.Primary()
	switch e.Measured = e.Pc > 0; {
	case primary.Absent:
		e.Finding = NoPrimary
	case e.Pc > u.settings.Eta:
		e.Finding = OverLimit
	case e.Measured:
		e.Finding = Protected
	}
	return e
}
