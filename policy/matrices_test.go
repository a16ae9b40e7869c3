package policy

import (
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSumsMatchThePapersMatrices(t *testing.T) {
	random := seeded(3)
	for range 500 {
		p := paperProblem(noLimit)
		p.Users, p.Theta, p.P1 = int(logUniform(random, 1, 120)), min(logUniform(random, 0.001, 2), 1), oneOf(random, true, false)
		s := p.setting()
		chance := func() float64 {
			return oneOf(random, logUniform(random, paperMargin, 1), logUniform(random, 0.02, 0.99), paperMargin, 0.999)
		}
		q, r := chance(), chance()
		wantPs, wantTCol := matrixCycle(t)(&s, q, r, 1)
		ps, tCol := cycleBySums(&s, q, r, 1)
		near(t, "P_s", ps, wantPs, 1e-9)
		near(t, "T_col", tCol, wantTCol, 1e-9*max(1, wantTCol))
	}
}

func TestSearchOnThePapersMatricesFindsTheSameOptimum(t *testing.T) {
	p := paperProblem(1)
	got, want := solveByMatrices(t, p), mustSolve(t, p)
	near(t, "q", got.Q, want.Q, 1e-5)
	near(t, "r", got.R, want.R, 1e-4)
	near(t, "C_s", got.Cs, want.Cs, 1e-9)
}

func solveByMatrices(t testing.TB, p Problem) Solution {
	s := p.setting()
	s.cycle = matrixCycle(t)
	solution, err := solve(&s, p.Eta)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// matrixCycle is Section IV of the paper, as written there. State k is a slot in which k secondaries transmit.
func matrixCycle(t testing.TB) cycleFunc {
	return func(s *setting, q, r, _ float64) (ps, tCol float64) {
		n := s.Users
		on, afterIdle := binomials(n, r), binomials(n, q).RawRowView(n)
		off := mat.DenseCopyOf(on)
		off.SetRow(0, afterIdle)
		off.Set(1, 0, s.Theta)
		off.Set(1, 1, 1-s.Theta)

		// w = w·P_off, with the first equation replaced by w·e = 1.
		balance, unit := mat.DenseCopyOf(off.T()), mat.NewVecDense(n+1, nil)
		for k := range n + 1 {
			balance.Set(0, k, -1)
		}
		balance.Set(0, 0, 0)
		unit.SetVec(0, 1)
		w := fundamental(t, balance, unit)

		untilSuccess := fundamental(t, on.Slice(1, n+1, 1, n+1), ones(n))
		d := mat.NewVecDense(n+1, nil)
		for k := 1; k <= n; k++ {
			d.SetVec(0, d.AtVec(0)+afterIdle[k]*untilSuccess.AtVec(k-1))
			d.SetVec(k, untilSuccess.AtVec(k-1)-1)
		}
		d.SetVec(1, (1-s.Theta)*untilSuccess.AtVec(0))
		if s.P1 {
			d.SetVec(1, 1-s.Theta)
		}
		return w.AtVec(1), mat.Dot(w, d)
	}
}

// binomials has in row k the distribution of how many of k users transmit, by Pascal's rule.
func binomials(n int, p float64) *mat.Dense {
	m := mat.NewDense(n+1, n+1, nil)
	m.Set(0, 0, 1)
	for k := 1; k <= n; k++ {
		row := m.RawRowView(k)
		for j, chance := range m.RawRowView(k - 1)[:k] {
			// Subnormal numbers are slow, and would flatter the sums in the benchmark.
			if chance > 1e-100 {
				row[j] += chance * (1 - p)
				row[j+1] += chance * p
			}
		}
	}
	return m
}

// fundamental returns (I − Q)⁻¹·v.
func fundamental(t testing.TB, q mat.Matrix, v mat.Vector) *mat.VecDense {
	var system mat.Dense
	system.Scale(-1, q)
	for i := range v.Len() {
		system.Set(i, i, system.At(i, i)+1)
	}
	var x mat.VecDense
	if err := x.SolveVec(&system, v); err != nil {
		t.Fatal(err)
	}
	return &x
}

func ones(n int) *mat.VecDense {
	v := mat.NewVecDense(n, nil)
	for i := range n {
		v.SetVec(i, 1)
	}
	return v
}
