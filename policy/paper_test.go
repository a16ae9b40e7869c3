package policy

import (
	"fmt"
	"testing"
)

// The paper prints two decimals, so a figure must round to the printed one.
const twoDecimals = 0.005

// atFlatOptimum allows for figures that the paper reads off its optimum, where C_s hardly depends on r.
const atFlatOptimum = 0.003

func TestPaperHighestSuccessProbability(t *testing.T) {
	// With so long an interval, collisions cost nothing and the optimum is that of P_s.
	best := mustSolve(t, paperProblem(noLimit).with(func(p *Problem) { p.TInt = MaxSlots }))
	near(t, "q", best.Q, 0.11, twoDecimals)
	near(t, "r", best.R, 0.48, twoDecimals)
	near(t, "P_s", best.Ps, 0.804, 0.0005)
	near(t, "contention period", (1/best.Ps-1)/best.Theta, 2.44, twoDecimals)
}

func TestPaperOptimumWithoutLimit(t *testing.T) {
	for _, gamma := range []float64{1.38, 2, noLimit} {
		best := mustSolve(t, paperProblem(gamma))
		near(t, "q", best.Q, 0.10, twoDecimals)
		near(t, "r", best.R, 0.37, twoDecimals)
		near(t, "C_s", best.Cs, 0.390, 0.0005)
		near(t, "γ*", best.TCol, 1.376, atFlatOptimum)
		near(t, "C", best.C, best.Cs+0.5, 1e-15)
		near(t, "P_c", best.Pc, best.TCol/(50+best.TCol), 1e-15)
		if best.Binding {
			t.Errorf("γ = %g binds", gamma)
		}
	}
}

func TestPaperRegionsOfGamma(t *testing.T) {
	var last Solution
	for _, gamma := range []float64{0.1, 0.3, 0.5, 0.7, 0.79, 0.81, 0.9, 1, 1.2, 1.37} {
		best := mustSolve(t, paperProblem(gamma))
		near(t, "T_col", best.TCol, gamma, 1e-9)
		if corner := best.R == paperMargin; corner != (gamma <= 0.8) || !best.Binding {
			t.Errorf("γ = %g: r = %g, binding %t", gamma, best.R, best.Binding)
		}
		if best.Q <= last.Q || best.Cs <= last.Cs {
			t.Errorf("γ = %g: q or C_s did not rise from %+v to %+v", gamma, last, best)
		}
		last = best
	}
	near(t, "C_s at γ = 0.8", mustSolve(t, paperProblem(0.8)).Cs, 0.37, twoDecimals)
}

func TestPaperCollisionsRiseWithQAndR(t *testing.T) {
	p := paperProblem(noLimit)
	for q := 0.01; q < 0.1; q += 0.01 {
		for r := 0.05; r < 0.9; r += 0.1 {
			here := mustEvaluate(t, p, q, r).TCol
			if mustEvaluate(t, p, q+0.01, r).TCol <= here || mustEvaluate(t, p, q, r+0.1).TCol <= here {
				t.Errorf("T_col does not rise from (%g, %g)", q, r)
			}
		}
	}
}

// An optimum is the answer to the paper's problem, for a limit and a number of users.
type optimum struct {
	gamma          float64
	users          int
	q, r, tCol, cs float64
}

func TestPaperVaryingUsers(t *testing.T) {
	for _, want := range []optimum{
		{noLimit, 3, 0.33, 0.36, 1.36, 0.40},
		{noLimit, 50, 0.02, 0.37, 1.38, 0.39},
		{1, 3, 0.30, 0.16, 1, 0.39},
		{1, 50, 0.02, 0.17, 1, 0.38},
	} {
		t.Run(fmt.Sprint(want), func(t *testing.T) {
			best := mustSolve(t, paperProblem(want.gamma).with(func(p *Problem) { p.Users = want.users }))
			near(t, "q", best.Q, want.q, twoDecimals)
			near(t, "r", best.R, want.r, twoDecimals)
			near(t, "T_col", best.TCol, want.tCol, twoDecimals)
			near(t, "C_s", best.Cs, want.cs, twoDecimals)
		})
	}
	var last Solution
	for users := 3; users <= 50; users++ {
		sized := func(p *Problem) { p.Users = users }
		free, bound := mustSolve(t, paperProblem(noLimit).with(sized)), mustSolve(t, paperProblem(1).with(sized))
		near(t, "T_col under γ = 1", bound.TCol, 1, 1e-9)
		if users > 3 && (free.Q >= last.Q || free.Cs >= last.Cs || free.TCol <= last.TCol) {
			t.Errorf("N = %d: q and C_s must fall and T_col rise from %+v to %+v", users, last, free)
		}
		if bound.Q >= free.Q || bound.R/free.R >= bound.Q/free.Q {
			t.Errorf("N = %d: the limit must cut r more than q, from %+v to %+v", users, free, bound)
		}
		last = free
	}
}

func TestPaperVaryingFairness(t *testing.T) {
	var last, lastBound, peak Solution
	lowest := 2.0
	for percent := 1; percent <= 99; percent++ {
		fair := func(p *Problem) { p.Theta = float64(percent) / 100 }
		free, bound := mustSolve(t, paperProblem(noLimit).with(fair)), mustSolve(t, paperProblem(0.8).with(fair))
		if percent > 1 && (free.R <= last.R || free.Cs >= last.Cs) {
			t.Errorf("θ = %g: r must rise and C_s fall from %+v to %+v", free.Theta, last, free)
		}
		if percent >= 5 {
			near(t, "q*", free.Q, 0.10, 0.006)
		}
		if corner := bound.R == paperMargin; corner != (percent <= 9) || !bound.Binding {
			t.Errorf("θ = %g, γ = 0.8: r = %g, binding %t", free.Theta, bound.R, bound.Binding)
		}
		if percent > 10 && (free.Q-bound.Q >= last.Q-lastBound.Q || free.R-bound.R >= last.R-lastBound.R) {
			t.Errorf("θ = %g: the limit must cut q and r less than at a smaller θ", free.Theta)
		}
		if free.TCol > peak.TCol {
			peak = free
		}
		last, lastBound, lowest = free, bound, min(lowest, free.TCol)
	}
	near(t, "θ of the highest T_col", peak.Theta, 0.1, 0.015)
	near(t, "highest T_col", peak.TCol, 1.37, twoDecimals)
	near(t, "lowest T_col", lowest, 1.00, 0.01) // 1.009: the paper cuts it short
}

func TestPaperWrongEstimateOfUsers(t *testing.T) {
	for _, gamma := range []float64{noLimit, 1} {
		truth := paperProblem(gamma)
		informed := mustSolve(t, truth)
		lastTCol := 2.0
		for estimate := 5; estimate <= 15; estimate++ {
			chosen := mustSolve(t, truth.with(func(p *Problem) { p.Users = estimate }))
			m := mustEvaluate(t, truth, chosen.Q, chosen.R)
			if m.TCol >= lastTCol || m.TCol > 1.5 || m.Cs > informed.Cs || m.Cs < 0.95*informed.Cs {
				t.Errorf("γ = %g, N̂ = %d: %+v against the informed %+v", gamma, estimate, m, informed)
			}
			if broken := m.TCol > gamma; gamma == 1 && broken != (estimate < 10) {
				t.Errorf("N̂ = %d: T_col = %g", estimate, m.TCol)
			}
			lastTCol = m.TCol
		}
	}
}

func TestPaperLongerMemory(t *testing.T) {
	p := paperProblem(noLimit)
	plain := mustSolve(t, p)
	near(t, "d(1) without P1", (1-p.Theta)*attempts(plain.R, 0), 1.426, atFlatOptimum)

	p.P1 = true
	withP1 := mustEvaluate(t, p, plain.Q, plain.R)
	near(t, "T_col with P1", withP1.TCol, 0.954, 0.0005)
	near(t, "P_s with P1", withP1.Ps, plain.Ps, 0)
	near(t, "what P1 takes off d(1)", (plain.TCol-withP1.TCol)/plain.Ps, 1.426-0.9, atFlatOptimum)

	p.P2 = 5
	withP2 := mustEvaluate(t, p, plain.Q, plain.R)
	near(t, "P_s with P2", withP2.Ps, plain.Ps, 1e-4)
	if withP2.TCol >= withP1.TCol {
		t.Errorf("P2 takes T_col from %g to %g", withP1.TCol, withP2.TCol)
	}
}
