package policy

import (
	"fmt"
	"testing"
)

// benchProblem is the paper's own, since its matrices cover neither P2 nor the exact model.
// At N = 10,000 its optimum lies on the floor of q, which shortens the search; BenchmarkExact has no floor.
func benchProblem(users int) Problem {
	return paperProblem(1).with(func(p *Problem) { p.Users = users })
}

func benchSolve(p Problem) func(*testing.B) {
	return func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := Solve(p); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, users := range []int{10, 100, 10_000} {
		b.Run(fmt.Sprintf("N=%d", users), benchSolve(benchProblem(users)))
	}
}

func BenchmarkSolveByMatrices(b *testing.B) {
	for b.Loop() {
		solveByMatrices(b, benchProblem(100))
	}
}

// BenchmarkExact times the problems that the daemon solves.
func BenchmarkExact(b *testing.B) {
	b.Run("defaults", benchSolve(defaultProblem()))
	b.Run("N=10000", benchSolve(defaultProblem().with(func(p *Problem) { p.Users = 10_000 })))
	b.Run("eta=0.002", benchSolve(defaultProblem().with(func(p *Problem) { p.Eta = 0.002 })))
	b.Run("miss=0.01", benchSolve(defaultProblem().with(func(p *Problem) { p.Miss = 0.01 })))
	b.Run("miss=0.01,eta=0.1", benchSolve(defaultProblem().with(func(p *Problem) { p.Miss, p.Eta = 0.01, 0.1 })))
}
