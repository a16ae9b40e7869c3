package policy

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// extremeProblem is valid, but has inputs at or near the ends of their ranges.
func extremeProblem(random *rand.Rand) Problem {
	p := randomProblem(random)
	p.Users = oneOf(random, p.Users, 1, 2, MaxUsers)
	p.Theta = oneOf(random, p.Theta, p.Theta, 1, 1e-9, math.SmallestNonzeroFloat64)
	p.Eta = oneOf(random, p.Eta, p.Eta, 1e-9, 1e-100, math.Nextafter(1, 0))
	p.P2 = oneOf(random, p.P2, p.P2, 1, MaxP2)
	p.Miss = oneOf(random, 0, 0, 0, 0, 1e-12, 0.01, MaxMiss)
	gap := oneOf(random, p.TInt-p.TPac, 1.001, 1.5, 2, MaxSlots/2)
	p.TPac = oneOf(random, p.TPac, 1, 1e9)
	p.TInt = p.TPac + gap
	return p
}

func checkRanges(t *testing.T, p Problem, m Metrics) {
	t.Helper()
	for _, share := range []float64{m.Ps, m.Pc, m.Cs, m.C, m.TCol / (p.TInt - p.TPac)} {
		if !(share >= 0 && share <= 1) {
			t.Errorf("%+v: %+v is out of range", p, m)
		}
	}
}

func TestSolutionsKeepTheLimitExactly(t *testing.T) {
	random := seeded(5)
	for range 5 * *gridProblems {
		p := oneOf(random, randomProblem, extremeProblem)(random)
		if p.Model == Paper && p.Miss > 0 {
			p.P2 = min(p.P2, 5) // for speed
		}
		s, err := Solve(p)
		if err != nil {
			if p.Model == Exact || !strings.HasPrefix(err.Error(), "no protocol") {
				t.Errorf("%+v: %v", p, err)
			}
			continue
		}
		checkRanges(t, p, s.Metrics)
		if s.Pc > p.Eta || s.TCol > Gamma(p.Eta, p.TPac) || !(s.Cs > 0) && p.Model == Exact {
			t.Errorf("%+v: %+v breaks the limit or sends nothing", p, s)
		}
		if s.Binding && s.Pc < p.Eta*(1-1e-6) {
			t.Errorf("%+v: %+v binds short of the limit", p, s)
		}
		if m := mustEvaluate(t, p, s.Q, s.R); m != s.Metrics || s.Protocol != p.protocol(s.Q, s.R) {
			t.Errorf("%+v: Solve gives %+v, Evaluate %+v", p, s, m)
		}
	}
}

func TestExtremeProtocolsGiveFiguresOrAReason(t *testing.T) {
	random := seeded(6)
	for range 1000 {
		p := extremeProblem(random)
		q, r := oneOf(random, 0, 1e-300, 1e-9, 0.1, 1), oneOf(random, 0, 1e-300, 0.5, 0.99, 1)
		if p.Miss > 0 {
			p.P2 = min(p.P2, 5) // for speed
		}
		m, err := Evaluate(p.Model, p.Channel, p.protocol(q, r))
		if err == nil {
			checkRanges(t, p, m)
		} else if !strings.Contains(err.Error(), "lower") || q == 0 && r < 1 {
			t.Errorf("%+v, q %g, r %g: %v", p, q, r, err)
		}
	}
}

func TestCasesWorkedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		users    int
		protocol Protocol
		ps, tCol float64
	}{
		"nobody sends":                      {10, Protocol{Theta: 0.1}, 0, 0},
		"one user takes every second slot":  {1, Protocol{Q: 1, Theta: 1}, 0.5, 0.5},
		"all collide in every second slot":  {MaxUsers, Protocol{Q: 1, R: 1, Theta: 0.1, P2: 1}, 0, 0.5},
		"all collide three times in four":   {2, Protocol{Q: 1, R: 1, Theta: 0.1, P2: 3}, 0, (3 + 2 + 1) / 4.0},
		"one user holds on, and retries":    {1, Protocol{Q: 1, R: 0.5, Theta: 1e-300}, 1, 2},
		"one user holds on, and P1 ends it": {1, Protocol{Q: 1, R: 0.5, Theta: 1e-300, P1: true}, 1, 1},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := Evaluate(Paper, Channel{Users: c.users, TPac: 50, TInt: 100}, c.protocol)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "P_s", m.Ps, c.ps, 1e-15)
			near(t, "T_col", m.TCol, c.tCol, 1e-15)
		})
	}
}

func TestALoneUserTakesEveryChance(t *testing.T) {
	s := mustSolve(t, defaultProblem().with(func(p *Problem) { p.Users = 1 }))
	if s.Q != 1 || s.R != 0 || s.Binding {
		t.Errorf("got %+v, want q = 1, r = 0 and no binding", s)
	}
}

func TestKneeEta(t *testing.T) {
	for _, p := range []Problem{defaultProblem(), paperProblem(0.001), defaultProblem().with(func(p *Problem) { p.Miss = 0.02 })} {
		knee, err := KneeEta(p)
		if err != nil {
			t.Fatal(err)
		}
		cs := func(eta float64) float64 { return mustSolve(t, p.with(func(p *Problem) { p.Eta = eta })).Cs }
		near(t, "share of C_s kept at the knee", cs(knee)/cs(0.9), 0.9, 1e-5)
		near(t, "share of that kept at half the knee", cs(knee/2)/cs(knee), 0.55, 0.15)
	}
	if _, err := KneeEta(Problem{}); err == nil {
		t.Error("an empty problem has a knee")
	}
}
