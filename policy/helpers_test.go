package policy

import (
	"math"
	"math/rand/v2"
	"testing"
)

// paperChannel is the network of the paper's Section V.
var paperChannel = Channel{Users: 10, TPac: 50, TInt: 100}

// noLimit is a γ that never binds.
const noLimit = 1000

func paperProblem(gamma float64) Problem {
	return Problem{Channel: paperChannel, Model: Paper, Eta: Eta(gamma, paperChannel.TPac), Theta: 0.1}
}

func defaultProblem() Problem {
	return Problem{Channel: paperChannel, Model: Exact, Eta: 0.02, Theta: 0.1, P1: true, P2: 5}
}

func (p Problem) with(change func(*Problem)) Problem {
	change(&p)
	return p
}

func (p Problem) protocol(q, r float64) Protocol {
	return Protocol{Q: q, R: r, Theta: p.Theta, P1: p.P1, P2: p.P2}
}

func mustSolve(t testing.TB, p Problem) Solution {
	t.Helper()
	solution, err := Solve(p)
	if err != nil {
		t.Fatalf("Solve(%+v): %v", p, err)
	}
	return solution
}

func mustEvaluate(t testing.TB, p Problem, q, r float64) Metrics {
	t.Helper()
	metrics, err := Evaluate(p.Model, p.Channel, p.protocol(q, r))
	if err != nil {
		t.Fatalf("Evaluate(%+v, q %g, r %g): %v", p, q, r, err)
	}
	return metrics
}

func near(t testing.TB, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.2g", name, got, want, tolerance)
	}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 4993)) }

func logUniform(random *rand.Rand, lo, hi float64) float64 {
	return lo * math.Pow(hi/lo, random.Float64())
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomProblem covers both models, limits that bind and do not, and off periods from 2 slots up.
func randomProblem(random *rand.Rand) Problem {
	tPac := logUniform(random, 1, 1000)
	return Problem{
		Channel: Channel{
			Users: int(logUniform(random, 1, oneOf[float64](random, 12, 300, MaxUsers))),
			TPac:  tPac,
			TInt:  tPac + logUniform(random, 1.5, 3000),
		},
		Model: oneOf(random, Exact, Exact, Paper),
		Eta:   Eta(oneOf(random, logUniform(random, 0.001, 3), 0.5+random.Float64()), tPac),
		Theta: min(logUniform(random, 0.001, 2), 1),
		P1:    oneOf(random, true, false),
		P2:    oneOf(random, 0, 0, 1, 2, 3, 5, 12),
	}
}
