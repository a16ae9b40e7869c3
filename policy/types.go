package policy

// Protocol is a θ-fair non-intrusive protocol and its back-off rules.
type Protocol struct {
	Q     float64 // probability of transmitting after an idle slot
	R     float64 // probability of transmitting after a failure
	Theta float64 // probability of letting go after a success
	P1    bool    // wait after a failure that follows a success
	P2    int     // wait after this many failures in a row (the paper's B); 0 turns it off
}

// Channel is what the users share the spectrum with.
type Channel struct {
	Users int     // N, the number of secondary users
	TPac  float64 // mean packets in one of the primary's bursts
	TInt  float64 // mean slots from one burst's arrival to the next
	Miss  float64 // probability that a user senses a busy slot as idle
}

// Model selects how the metrics of a protocol are computed.
type Model string

const (
	// Exact allows for off periods of any length.
	Exact Model = "exact"
	// Paper is the paper's stationary model, which assumes long off periods.
	Paper Model = "paper"
)

// Problem asks for the (q, r) with the highest C_s whose P_c is at most Eta.
type Problem struct {
	Channel
	Model Model // required; normally Exact
	Eta   float64
	Theta float64
	P1    bool
	P2    int
}

// Metrics are the paper's performance figures.
type Metrics struct {
	Ps   float64 // share of the primary's off slots in which a secondary succeeds
	TCol float64 // mean collisions that the primary suffers in one burst
	Pc   float64 // share of the primary's attempts that collide
	Cs   float64 // share of all slots in which a secondary succeeds
	C    float64 // share of all slots in which anybody succeeds
}

// Solution is the answer to a Problem.
type Solution struct {
	Protocol
	Metrics
	Binding bool // a looser limit would give a higher C_s
}
