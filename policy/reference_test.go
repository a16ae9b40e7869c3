package policy

import (
	"fmt"
	"testing"
)

// The tables of docs/model.md, each figure to its last digit.

func TestReferenceMetrics(t *testing.T) {
	for _, want := range []struct {
		p1                                     bool
		p2                                     int
		tPac, tInt                             float64
		paperPs, paperTCol, exactPs, exactTCol float64
	}{
		{false, 0, 50, 100, 0.8018, 1.3743, 0.7696, 1.3663},
		{true, 0, 50, 100, 0.8018, 0.9541, 0.7699, 0.9629},
		{true, 3, 50, 100, 0.8007, 0.9304, 0.7687, 0.9357},
		{true, 0, 10, 15, 0.8018, 0.9541, 0.4773, 1.0461},
	} {
		t.Run(fmt.Sprint(want), func(t *testing.T) {
			p := paperProblem(noLimit)
			p.P1, p.P2, p.TPac, p.TInt = want.p1, want.p2, want.tPac, want.tInt
			paper := mustEvaluate(t, p, 0.1035, 0.368)
			near(t, "paper P_s", paper.Ps, want.paperPs, 5e-5)
			near(t, "paper T_col", paper.TCol, want.paperTCol, 5e-5)
			p.Model = Exact
			exact := mustEvaluate(t, p, 0.1035, 0.368)
			near(t, "exact P_s", exact.Ps, want.exactPs, 5e-5)
			near(t, "exact T_col", exact.TCol, want.exactTCol, 5e-5)
		})
	}
}

func TestReferenceOptima(t *testing.T) {
	for _, want := range []optimum{
		{noLimit, 10, 0.1035, 0.368, 1.374, 0.3899},
		{1, 10, 0.0906, 0.166, 1, 0.3853},
		{0.5, 10, 0.0110, 1e-4, 0.5, 0.2462},
		{1, 3, 0.2974, 0.156, 1, 0.3939},
		{1, 50, 0.0183, 0.168, 1, 0.3827},
	} {
		t.Run(fmt.Sprint(want), func(t *testing.T) {
			best := mustSolve(t, paperProblem(want.gamma).with(func(p *Problem) { p.Users = want.users }))
			near(t, "q", best.Q, want.q, 5e-5)
			near(t, "r", best.R, want.r, 5e-4)
			near(t, "T_col", best.TCol, want.tCol, 5e-4)
			near(t, "C_s", best.Cs, want.cs, 5e-5)
		})
	}
}

func TestReferenceMisses(t *testing.T) {
	blind := mustSolve(t, defaultProblem())
	for _, want := range []struct{ miss, blindPc, q, r, cs float64 }{
		{0, 0.0197, 0.1033, 0.447, 0.378},
		{0.001, 0.0215, 0.0946, 0.368, 0.376},
		{0.01, 0.0373, 0.0509, 0.048, 0.346},
		{0.05, 0.1041, 0.0183, 0, 0.267},
		{0.2, 0.3129, 0.0068, 0, 0.162},
	} {
		t.Run(fmt.Sprint(want), func(t *testing.T) {
			p := defaultProblem().with(func(p *Problem) { p.Miss = want.miss })
			near(t, "P_c with no allowance", mustEvaluate(t, p, blind.Q, blind.R).Pc, want.blindPc, 5e-5)
			best := mustSolve(t, p)
			near(t, "q", best.Q, want.q, 5e-5)
			near(t, "r", best.R, want.r, 5e-4)
			near(t, "C_s", best.Cs, want.cs, 5e-4)
		})
	}
}

func TestExactApproachesPaperAsOffPeriodsGrow(t *testing.T) {
	p := defaultProblem().with(func(p *Problem) { p.TInt = 1e9 })
	exact := mustEvaluate(t, p, 0.1, 0.4)
	p.Model = Paper
	paper := mustEvaluate(t, p, 0.1, 0.4)
	near(t, "P_s", exact.Ps, paper.Ps, 1e-8)
	near(t, "T_col", exact.TCol, paper.TCol, 1e-8)
}
