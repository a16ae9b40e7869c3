package sweep

import (
	"math"
	"slices"

	"slotgate/internal/lab/figure"
)

// A Range is a number of points from one value to another.
type Range struct {
	From, To float64
	Points   int
	Log      bool // space the points by equal ratios
}

func (r Range) values(whole bool) []float64 {
	values := make([]float64, r.Points)
	for i := range values {
		share := float64(i) / float64(r.Points-1)
		x := r.From + share*(r.To-r.From)
		if r.Log {
			x = math.Exp(math.Log(r.From) + share*(math.Log(r.To)-math.Log(r.From)))
		}
		if whole {
			x = math.Round(x)
		}
		values[i] = min(max(figure.Tidy(x), r.From), r.To)
	}
	return slices.Compact(values)
}
