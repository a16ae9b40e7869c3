package policy

import (
	"flag"
	"math"
	"testing"
)

var gridProblems = flag.Int("grid-problems", 120, "random problems to check against a dense grid")

func TestNoGridPointBeatsTheOptimum(t *testing.T) {
	random := seeded(4)
	for i := range *gridProblems {
		p, steps := randomProblem(random), 60
		if i%4 == 0 {
			p.Miss, p.P2, steps = logUniform(random, 0.001, MaxMiss), min(p.P2, 3), 16
		}
		checkAgainstGrid(t, p, steps)
	}
}

// From about 5,000 users, the paper's floor on q decides where the optimum lies.
func TestNoGridPointBeatsTheOptimumAtThePapersFloor(t *testing.T) {
	random := seeded(7)
	for range *gridProblems / 2 {
		p := randomProblem(random)
		p.Model, p.Users = Paper, 5000+random.IntN(5001)
		checkAgainstGrid(t, p, 30)
	}
	checkAgainstGrid(t, Problem{Channel: Channel{Users: 9135, TPac: 735, TInt: 748}, Model: Paper, Eta: 0.002, Theta: 1, P2: 1}, 30)
}

func checkAgainstGrid(t *testing.T, p Problem, steps int) {
	t.Helper()
	rival, found := bestOnGrid(p, steps)
	solution, err := Solve(p)
	if err != nil && found {
		t.Errorf("%+v: %v; but %+v is feasible", p, err, rival)
	}
	if err == nil && rival.Cs > solution.Cs*(1+1e-6) {
		t.Errorf("%+v:\n got %+v\nbut %+v is better", p, solution, rival)
	}
}

// bestOnGrid tries a grid over all of ln q and r, then two finer ones around its best point.
func bestOnGrid(p Problem, steps int) (best Solution, found bool) {
	lowestQ, lowestR, highest := 1e-7/float64(p.Users), 0.0, 1.0
	if p.Model == Paper {
		lowestQ, lowestR, highest = paperMargin, paperMargin, 1-paperMargin
	}
	topR := highest
	if p.P2 == 0 {
		topR = maxSearchR
	}
	fromQ, toQ, fromR, toR := lowestQ, highest, lowestR, topR
	for range 3 {
		ratio, stride := math.Pow(toQ/fromQ, 1/float64(steps)), (toR-fromR)/float64(steps)
		for i := range steps + 1 {
			for j := range steps + 1 {
				protocol := p.protocol(min(fromQ*math.Pow(ratio, float64(i)), toQ), min(fromR+stride*float64(j), toR))
				if m, err := Evaluate(p.Model, p.Channel, protocol); err == nil && m.Pc <= p.Eta && (!found || m.Cs > best.Cs) {
					best, found = Solution{Protocol: protocol, Metrics: m}, true
				}
			}
		}
		if !found {
			break
		}
		fromQ, toQ = max(best.Q/ratio/ratio, lowestQ), min(best.Q*ratio*ratio, highest)
		fromR, toR = max(best.R-2*stride, lowestR), min(best.R+2*stride, topR)
	}
	return best, found
}
