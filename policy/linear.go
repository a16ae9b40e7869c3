package policy

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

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

// solveLinear overwrites b with the x for which a·x = b. It calls LAPACK directly,
// as mat's estimate of the condition number would nearly double the time of a solve.
func solveLinear(a blas64.General, b []float64) []float64 {
	pivots := make([]int, a.Rows)
	lapack64.Getrf(a, pivots)
	lapack64.Getrs(blas.NoTrans, a, blas64.General{Rows: a.Rows, Cols: 1, Stride: 1, Data: b}, pivots)
	return b
}
