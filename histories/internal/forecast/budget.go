package forecast

import "math"

const (
	// target is the share of η that the budget allows.
	target = 0.95
	// The pace of spending answers to a balance of leastSwing collisions, plus what swingBursts earn.
	leastSwing, swingBursts = 6, 30
	// leak draws together the balances of radios that began at different times. It is in collisions earned.
	leak = 100
	// countMemory is how many collisions η allows in the attempts that P_c is given for.
	countMemory = 100
)

// budget is a bucket of collisions, the peers' included. The primary's attempts fill it.
type budget struct {
	balance  float64
	perBurst float64 // what a burst earns

	attempts, collisions, squares float64 // of late
}

func (b *budget) swing() float64 { return leastSwing + swingBursts*min(b.perBurst, 1) }

// entry is what a run of garbled slots stands for.
type entry struct {
	bursts, attempts float64 // of the primary
	collisions       float64
}

// add counts a run. A debt outlasts the forecast's use.
func (b *budget) add(e entry, eta float64, inUse bool) {
	earned := target * eta * e.attempts
	b.perBurst += (earned - b.perBurst*e.bursts) / rankMemory
	if inUse {
		b.balance = min(b.balance/(1+earned/leak*leastSwing/b.swing())+earned-e.collisions, 2*b.swing())
	} else if b.balance < 0 {
		b.balance = min(b.balance+earned-e.collisions, 0)
	}
	b.balance = max(b.balance, -4*b.swing())
	keep := 1 / (1 + earned/countMemory)
	b.attempts, b.collisions = keep*b.attempts+e.attempts, keep*b.collisions+e.collisions
	b.squares = keep*keep*b.squares + e.collisions*e.collisions
}

// pace is how fast to spend, against the rate of earning.
func (b *budget) pace() float64 {
	if b.overdrawn() {
		return 0
	}
	return math.Exp(b.balance / b.swing())
}

// overdrawn means that no slot is open until the primary's attempts have paid some of the debt.
func (b *budget) overdrawn() bool { return b.balance < -3*b.swing() }

// Count is what a forecaster has counted of late.
type Count struct {
	Attempts float64 // the primary's
	Pc       float64
	PcError  float64 // the half-width of its 95% interval
}

// Count returns the primary's collisions with all radios together.
func (f *Forecaster) Count() Count {
	b := &f.budget
	if b.attempts < 1 {
		return Count{}
	}
	// Where none was counted, three may still have gone unseen, each standing for several.
	unseen := 3 * max(unlistened*f.peers.activity[open][0].starting.mean(0), 1)
	if f.sensing.faulty() {
		unseen += b.collisions // most of them may be the faults
	}
	return Count{b.attempts, min(b.collisions/b.attempts, 1), min((1.96*math.Sqrt(b.squares)+unseen)/b.attempts, 1)}
}
