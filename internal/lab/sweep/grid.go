package sweep

import (
	"context"
	"fmt"
	"math"

	"slotgate/policy"
)

// topR ends the map short of r = 1, where T_col grows without bound.
const topR = 0.95

// A grid holds the figures of each (q, r).
type grid struct {
	qs, rs []float64
	cells  [][]*policy.Metrics // by r, then q; nil where the primary falls behind
}

func (r *Result) fillGrid(ctx context.Context) error {
	r.grid = &grid{qs: r.values(false), rs: Range{To: topR, Points: r.Points}.values(false)}
	all, unstable := len(r.grid.qs)*len(r.grid.rs), 0
	var last error
	for j, retry := range r.grid.rs {
		row := make([]*policy.Metrics, len(r.grid.qs))
		for i, q := range r.grid.qs {
			if err := r.proceed(ctx, j*len(row)+i, all); err != nil {
				return err
			}
			if m, err := policy.Evaluate(r.Problem.Model, r.Problem.Channel, protocol(r.Problem, q, retry)); err == nil {
				row[i] = &m
			} else {
				unstable, last = unstable+1, err
			}
		}
		r.grid.cells = append(r.grid.cells, row)
	}
	if unstable == all {
		return last
	} else if unstable > 0 {
		r.Skipped = fmt.Errorf("there are no figures at %d of %d points, as the primary could not keep up with its traffic there", unstable, all)
	}
	return nil
}

// A field is one figure over a grid, with NaN where it has none.
type field struct {
	qs, rs []float64
	z      [][]float64
}

func (g *grid) field(of func(policy.Metrics) float64) field {
	f := field{g.qs, g.rs, make([][]float64, len(g.rs))}
	for j, row := range g.cells {
		for _, m := range row {
			z := math.NaN()
			if m != nil {
				z = of(*m)
			}
			f.z[j] = append(f.z[j], z)
		}
	}
	return f
}
