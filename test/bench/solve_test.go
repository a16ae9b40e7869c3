//go:build bench

package bench

import (
	"os/exec"
	"regexp"
	"strconv"
	"testing"
)

// BenchmarkSolve reads package policy's benchmarks, as the matrix form lives in its tests.
func BenchmarkSolve(b *testing.B) {
	output, err := exec.Command("go", "test", "-run", "^$", "-bench", "^Benchmark(Solve|SolveByMatrices|Exact)$", "slotgate/policy").CombinedOutput()
	check(b, err)
	microseconds := func(name string) float64 {
		match := regexp.MustCompile(`(?m)^Benchmark` + name + `(-\d+)?\s+\d+\s+([\d.]+) ns/op`).FindSubmatch(output)
		if match == nil {
			b.Fatalf("no Benchmark%s in:\n%s", name, output)
		}
		nanoseconds, _ := strconv.ParseFloat(string(match[2]), 64)
		return nanoseconds / 1e3
	}
	sums, matrices := microseconds("Solve/N=100"), microseconds("SolveByMatrices")
	atLeast("solve_speedup", matrices/sums, 1000, "%.0f µs by sums, %.0f µs by matrices", sums, matrices)
	many, few := microseconds("Exact/N=10000"), microseconds("Exact/defaults")
	atMost("solve_ratio_10000", many/few, 2, "%.0f µs at N = 10,000, %.0f µs at N = 10, by the exact model", many, few)
}
