package histories

// MaxP2 is the largest bound B, set by the 64 states that a grant can carry.
const MaxP2 = 60

// Rules are the back-off rules that a user follows.
type Rules struct {
	P1 bool // wait after a failure that follows a success
	P2 int  // wait after this many failures in a row, at most MaxP2; 0 turns it off
}

// State is all that the next decision depends on.
type State uint8

// Every state from AfterFailure on transmits with probability r: state
// AfterFailure+k follows k+1 failures in a row.
const (
	Silent       State = iota // after a busy or unknown slot, or a back-off: never transmits
	AfterIdle                 // transmits with probability q
	AfterSuccess              // transmits with probability 1-θ
	AfterFailure
)

// States returns the number of states that the rules tell apart.
func (r Rules) States() int {
	if r.P2 <= 0 {
		return int(AfterFailure) + 1
	}
	return int(AfterFailure) + min(r.P2, MaxP2) - 1
}

// Next returns the state that follows s when a slot ends in o.
func (r Rules) Next(s State, o Outcome) State {
	switch o {
	case Idle:
		return AfterIdle
	case Success:
		return AfterSuccess
	case Failure:
		return r.afterFailure(s)
	default:
		return Silent
	}
}

func (r Rules) afterFailure(s State) State {
	switch {
	case s == Silent, s == AfterSuccess && r.P1:
		return Silent
	case s < AfterFailure:
		return r.failed(1)
	default:
		return r.failed(int(s-AfterFailure) + 2)
	}
}

// failed returns the state after the given number of failures in a row.
func (r Rules) failed(times int) State {
	switch {
	case r.P2 <= 0:
		return AfterFailure
	case times >= min(r.P2, MaxP2):
		return Silent
	default:
		return AfterFailure + State(times-1)
	}
}
