package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"slotgate/internal/lab/figure"
)

// plotter.Contour keeps its lines to itself, so it cannot label them or shade one side.

type segment [2]plotter.XY

// isoline returns the pieces of the curve on which the field equals level.
func (f field) isoline(level float64) []segment {
	var pieces []segment
	for j := range len(f.rs) - 1 {
		for i := range len(f.qs) - 1 {
			corners := [...][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}}
			var ends []plotter.XY
			for side := range 4 {
				if at, crosses := f.crossing(corners[side], corners[side+1], level); crosses {
					ends = append(ends, at)
				}
			}
			for ; len(ends) >= 2; ends = ends[2:] {
				pieces = append(pieces, segment{ends[0], ends[1]})
			}
		}
	}
	return pieces
}

// crossing finds level between two neighbouring points, each given as its indices of q and r.
func (f field) crossing(a, b [2]int, level float64) (plotter.XY, bool) {
	from, to := f.z[a[1]][a[0]], f.z[b[1]][b[0]]
	share := (level - from) / (to - from)
	return plotter.XY{
		X: f.qs[a[0]] + share*(f.qs[b[0]]-f.qs[a[0]]),
		Y: f.rs[a[1]] + share*(f.rs[b[1]]-f.rs[a[1]]),
	}, from <= level && to > level || from > level && to <= level
}

// below returns rectangles, as opposite corners, that cover where the field is at most level.
func (f field) below(level float64) []segment {
	var strips []segment
	for j, row := range f.z {
		bottom, top := (f.rs[max(j-1, 0)]+f.rs[j])/2, (f.rs[min(j+1, len(f.rs)-1)]+f.rs[j])/2
		end := func(i, beyond int) float64 {
			if beyond >= 0 && beyond < len(row) {
				if at, crosses := f.crossing([2]int{i, j}, [2]int{beyond, j}, level); crosses {
					return at.X
				}
			}
			return f.qs[i]
		}
		for i := 0; i < len(row); i++ {
			if first := i; row[i] <= level {
				for i+1 < len(row) && row[i+1] <= level {
					i++
				}
				strips = append(strips, segment{{X: end(first, first-1), Y: bottom}, {X: end(i, i+1), Y: top}})
			}
		}
	}
	return strips
}

// levels picks round values whose curves are spread over the map.
func (f field) levels() []float64 {
	values := slices.DeleteFunc(slices.Concat(f.z...), func(z float64) bool { return !(z > 0) })
	if len(values) == 0 {
		return nil
	}
	slices.Sort(values)
	var levels []float64
	for _, quantile := range []float64{0.04, 0.12, 0.25, 0.42, 0.6, 0.78, 0.9, 0.97} {
		z := values[int(quantile*float64(len(values)))]
		unit := math.Pow(10, math.Floor(math.Log10(z))-1)
		levels = append(levels, figure.Tidy(math.Floor(z/unit)*unit))
	}
	return slices.Compact(levels)
}
