package policy

import "math"

// The systems here have a handful of rows, too few to be worth a dependency for every importer.

func matrix(rows, columns int) [][]float64 {
	cells := make([]float64, rows*columns)
	m := make([][]float64, rows)
	for i := range m {
		m[i] = cells[i*columns : (i+1)*columns]
	}
	return m
}

func total(v []float64) (sum float64) {
	for _, x := range v {
		sum += x
	}
	return sum
}

// combine returns a·u + b·v.
func combine(a float64, u []float64, b float64, v []float64) []float64 {
	sum := make([]float64, len(u))
	for i := range sum {
		sum[i] = a*u[i] + b*v[i]
	}
	return sum
}

// solveLinear solves the equations whose right-hand sides are the last column, and overwrites them.
func solveLinear(rows [][]float64) []float64 {
	n := len(rows)
	for i := range rows {
		for j := i + 1; j < n; j++ {
			if math.Abs(rows[j][i]) > math.Abs(rows[i][i]) {
				rows[i], rows[j] = rows[j], rows[i]
			}
		}
		for _, row := range rows[i+1:] {
			factor := row[i] / rows[i][i]
			for k := i; k <= n; k++ {
				row[k] -= factor * rows[i][k]
			}
		}
	}
	x := make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		x[i] = rows[i][n]
		for k := i + 1; k < n; k++ {
			x[i] -= rows[i][k] * x[k]
		}
		x[i] /= rows[i][i]
	}
	return x
}
