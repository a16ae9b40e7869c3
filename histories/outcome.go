package histories

// Outcome is what one secondary user saw of one slot. The values are those of the slot protocol.
type Outcome uint8

// The paper's four states of a slot, and one for a slot that the driver cannot judge.
const (
	Idle    Outcome = iota // nobody transmitted
	Busy                   // the user waited and somebody else transmitted
	Success                // the user transmitted and was acknowledged
	Failure                // the user transmitted and was not acknowledged
	Unknown                // the driver cannot tell; counts as Busy
)

// Known returns the outcome that memory acts on: Unknown counts as Busy.
func (o Outcome) Known() Outcome {
	if o >= Unknown {
		return Busy
	}
	return o
}

func (o Outcome) String() string {
	return [...]string{"idle", "busy", "success", "failure", "unknown"}[min(o, Unknown)]
}
