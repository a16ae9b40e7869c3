package policy

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
)

// cycleWithMisses is the cycleFunc for users that may sense a busy slot as idle.
//
// While every slot is busy and every attempt fails, as in a collision or a
// burst, the users move independently. An off period departs from that free
// motion only after an idle slot or a success, so the shares of those slots
// solve a small linear system. docs/model.md has the derivation.
func cycleWithMisses(s *setting, q, r, stay float64) (ps, tCol float64) {
	if q == 0 {
		return 0, 0
	}
	user := newFreeUser(s.Miss*q, r, s.P2)
	// The primary succeeds whenever all users wait, so by Kac's lemma its
	// successes are 1/P(all wait) slots apart.
	perPacket := math.Expm1(min(float64(s.Users)*math.Log1p(user.breakIn*attempts(r, s.P2)), 600))
	afterFirst := (s.TPac - 1) * perPacket
	if perPacket > 1e9 || afterFirst > 2*s.gap() {
		return 0, s.TPac * perPacket // hopeless, whatever the first packet meets
	}

	free := sumFreeMotion(user, float64(s.Users), q, stay)
	changes := free.changes(s.Theta, s.P1)
	shares := free.shares(changes, stay)

	first := free.steady[anyone] - free.transient[anyone]
	for i, share := range shares {
		first += share * changes[i].harm()
		if i != anyone {
			ps += share
		}
	}
	return min(max(ps, 0), 1), afterFirst + max(first, 0)*(1+perPacket)
}

// changes gives what the real next slot adds to the free one: first after an
// idle slot, then after a success at each attempt.
func (f *freeMotion) changes(theta float64, p1 bool) []figures {
	holder := f.transmitting[0]
	if p1 {
		holder = f.transmitting[f.user.stages-1]
	}
	afterSuccess := mix(1-theta, holder, f.waiting)
	changes := append(make([]figures, 0, f.user.stages+1), f.afterIdle.minus(f.afterBusy))
	for stage := range f.user.stages {
		next, retry := f.user.afterFailure(stage)
		changes = append(changes, afterSuccess.minus(mix(retry, f.transmitting[next], f.waiting)))
	}
	return changes
}

// shares gives the share of off slots of each kind that changes lists.
func (f *freeMotion) shares(changes []figures, stay float64) []float64 {
	n := len(changes)
	a, b := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}, make([]float64, n)
	for i := range n {
		row := a.Data[i*n:]
		for j, change := range changes {
			row[j] = -stay * change[i]
		}
		b[i] = f.steady[i] + (1-stay)*f.transient[i]
		if i == anyone {
			// This figure is one minus the share of idle slots.
			row[i]--
			b[i]--
		} else {
			row[i]++
		}
	}
	return solveLinear(a, b)
}
