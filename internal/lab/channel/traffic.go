package channel

import "fmt"

// Pattern is the shape of the primary's traffic.
type Pattern string

// The patterns. The empty one means Geometric.
const (
	Geometric   Pattern = "geometric"    // bursts and off periods have no memory
	Periodic    Pattern = "periodic"     // T_pac packets every T_int slots
	HeavyTailed Pattern = "heavy-tailed" // both are Pareto, with infinite variance
	Absent      Pattern = "none"         // no primary
)

// Traffic is what the primary has to send.
type Traffic struct {
	Pattern Pattern
	TPac    float64 // mean packets in a burst
	TInt    float64 // mean slots from one burst's arrival to the next
	Bursts  Bursts  // if set, it replaces the other fields
}

const longestPeriod = 1e15

func (t Traffic) check() error {
	if t.Bursts != nil {
		return nil
	}
	switch t.Pattern {
	case Absent:
		return nil
	case "", Geometric, Periodic, HeavyTailed:
	default:
		return fmt.Errorf("the primary is %s, %s, %s or %s, not %q", Geometric, Periodic, HeavyTailed, Absent, t.Pattern)
	}
	if !(t.TPac >= 1 && t.TInt >= t.TPac+1 && t.TInt <= longestPeriod) {
		return fmt.Errorf("the primary has T_pac = %v and T_int = %v, but a burst needs a packet and an off period a slot, so keep 1 ≤ T_pac ≤ T_int − 1",
			t.TPac, t.TInt)
	}
	return nil
}
