package policy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// network plays the paper's rules user by user, and shares no code with the models.
type network struct {
	Channel
	Protocol
	random *rand.Rand
	users  []station
}

type station struct {
	chance    float64 // of transmitting in the next slot
	failures  int
	succeeded bool
	sending   bool
}

// slot returns how many secondaries transmitted.
func (n *network) slot(primaryOn bool) (senders int) {
	for i := range n.users {
		u := &n.users[i]
		if u.sending = u.chance > 0 && n.random.Float64() < u.chance; u.sending {
			senders++
		}
	}
	for i := range n.users {
		u := &n.users[i]
		switch {
		case u.sending && senders == 1 && !primaryOn:
			*u = station{chance: 1 - n.Theta, succeeded: true}
		case u.sending && (n.P1 && u.succeeded || u.failures+1 == n.P2):
			*u = station{}
		case u.sending:
			*u = station{chance: n.R, failures: u.failures + 1}
		case senders == 0 && !primaryOn || n.Miss > 0 && n.random.Float64() < n.Miss:
			*u = station{chance: n.Q}
		default:
			*u = station{}
		}
	}
	return senders
}

// run plays whole cycles, with geometric off periods and bursts, and returns P_s and T_col.
func (n *network) run(cycles int, tOff float64) (ps, tCol float64) {
	var off, successes, collisions float64
	for range cycles {
		for more := true; more; more = n.random.Float64() >= 1/tOff {
			off++
			if n.slot(false) == 1 {
				successes++
			}
		}
		for more := true; more; more = n.random.Float64() >= 1/n.TPac {
			for n.slot(true) > 0 {
				collisions++
			}
		}
	}
	return successes / off, collisions / float64(cycles)
}

// Each figure must be within 4 standard errors, taken from 20 batches.
func TestExactModelMatchesSimulation(t *testing.T) {
	for i, c := range []struct {
		channel  Channel
		protocol Protocol
	}{
		{Channel{10, 50, 100, 0}, Protocol{0.1035, 0.368, 0.1, true, 5}},
		{Channel{10, 10, 15, 0}, Protocol{0.1035, 0.368, 0.1, true, 0}},
		{Channel{3, 2, 4.6, 0}, Protocol{0.3, 0.5, 0.05, false, 2}},
		{Channel{1, 5, 20, 0}, Protocol{1, 1, 1, false, 3}},
		{Channel{10, 50, 100, 0.01}, Protocol{0.06, 0.1, 0.1, true, 5}},
		{Channel{10, 50, 100, 0.2}, Protocol{0.1, 0.4, 0.1, true, 5}},
		{Channel{10, 1, 8, 0.2}, Protocol{0.1, 0.45, 0.1, true, 0}},
		{Channel{1, 3, 12, 0.2}, Protocol{0.9, 0.3, 0.2, false, 0}},
		{Channel{2, 2, 10, 0.2}, Protocol{0.5, 0.9, 0.02, false, 3}},
		{Channel{3, 300, 400, 0.05}, Protocol{0.3, 0.2, 0.5, true, 1}},
		{Channel{50, 4, 30, 0.1}, Protocol{0.03, 0.5, 0.1, true, 2}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			want, err := Evaluate(Exact, c.channel, c.protocol)
			if err != nil {
				t.Fatal(err)
			}
			const batches = 20
			n := network{c.channel, c.protocol, seeded(uint64(i)), make([]station, c.channel.Users)}
			cycles := int(8e5 / n.TInt / float64(n.Users+1))
			var ps, tCol [batches]float64
			for b := range batches {
				ps[b], tCol[b] = n.run(cycles, n.TInt-n.TPac-want.TCol)
			}
			agrees(t, "P_s", want.Ps, ps[:])
			agrees(t, "T_col", want.TCol, tCol[:])
		})
	}
}

func agrees(t *testing.T, name string, predicted float64, batches []float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(batches, nil)
	bound := 4 * deviation / math.Sqrt(float64(len(batches)))
	t.Logf("%s: predicted %.4f, measured %.4f ± %.4f", name, predicted, mean, bound)
	near(t, name, predicted, mean, bound)
	if bound > 0.05*mean {
		t.Errorf("%s is measured only to ± %.2g of %.3g, which proves little", name, bound, mean)
	}
}
