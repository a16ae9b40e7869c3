package forecast

const (
	firstQ   = 0.03
	lowestQ  = 1e-6
	highestQ = 0.9

	// These two balance where about one open slot in five sees a clash.
	afterIdle  = 1.06
	afterClash = 0.88
	// afterWin draws together the radios whose q began at different values.
	afterWin = 0.97

	mostDoublings  = 6
	longestWaiting = 2.8 // slots, with many radios
)

// contention steers q. All radios raise it after an open slot that nobody took, and lower it after a
// clash. Each doubles its own for every turn that it has waited, so they take turns and seldom clash.
type contention struct {
	base   float64
	waited uint
	won    rate // open slots that exactly one radio took
}

func (c *contention) q() float64 { return min(c.base*float64(int(1)<<c.waited), highestQ) }

// waitingSlots is how long the channel waits for a turn to start. A lone radio waits least.
func (c *contention) waitingSlots() float64 {
	return min(1/(listenFrom*c.won.mean(0.5)), longestWaiting)
}

func (c *contention) observe(heard signal, own bool) {
	c.won.add(one(heard == frame), 256)
	switch {
	case heard == idle:
		c.base = min(c.base*afterIdle, highestQ)
	case heard == garbled:
		c.base = max(c.base*afterClash, lowestQ)
	case own:
		c.base, c.waited = max(c.base*afterWin, lowestQ), 0
	default:
		c.waited = min(c.waited+1, mostDoublings)
	}
}
