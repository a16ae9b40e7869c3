package sweep

import (
	"fmt"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"slotgate/internal/lab/figure"
	"slotgate/policy"
)

// A quantity is what one panel shows.
type quantity struct {
	title string
	of    func(*policy.Solution) float64
}

const (
	csTitle   = "C_s: share of all slots won by secondaries"
	tColTitle = "T_col: the primary's collisions in a burst"
)

func (r Request) quantities() [4]quantity {
	harm := quantity{tColTitle, func(s *policy.Solution) float64 { return s.TCol }}
	if r.Variable.Name == "eta" {
		harm = quantity{"P_c: share of the primary's attempts that collide", func(s *policy.Solution) float64 { return s.Pc }}
	}
	return [4]quantity{
		{csTitle, func(s *policy.Solution) float64 { return s.Cs }},
		harm,
		{"q: chance of transmitting after an idle slot", func(s *policy.Solution) float64 { return s.Q }},
		{"r: chance of transmitting after a failure", func(s *policy.Solution) float64 { return s.R }},
	}
}

// newPanel returns an empty plot whose x axis is the request's range.
func (r Request) newPanel(title string) *plot.Plot {
	p := figure.NewPanel(title, r.Variable.label)
	figure.SetRange(&p.X, r.From, r.To, r.Variable.whole, r.Log)
	return p
}

// figure returns four panels.
func (r *Result) figure() figure.Figure {
	compose := r.curves
	if r.grid != nil {
		compose = r.contours
	}
	f := compose()
	f.Caption, f.Columns = describe(r.Problem, r.Variable.Name), 2
	return f
}

func writeSVG(w io.Writer, r *Result) error { return r.figure().WriteSVG(w) }
func writePNG(w io.Writer, r *Result) error { return r.figure().WritePNG(w) }

func (r *Result) curves() figure.Figure {
	limited, unlimited, rule := figure.Line(figure.Blue, 2), figure.Line(figure.Orange, 1.5, 5, 3), figure.Line(figure.Grey, 1, 2, 2)
	var f figure.Figure
	f.Legend = append(f.Legend, figure.LineKey(r.curveName(), limited))
	if r.compares() {
		f.Legend = append(f.Legend, figure.LineKey("best with no limit", unlimited))
	}
	x, name := r.landmark()
	marked := x >= r.From && x <= r.To
	if marked {
		f.Legend = append(f.Legend, figure.LineKey(name, rule))
	}
	for _, quantity := range r.quantities() {
		p := r.newPanel(quantity.title)
		p.Add(figure.Grid())
		r.addCurve(p, quantity, limited, func(p point) *policy.Solution { return p.limited })
		r.addCurve(p, quantity, unlimited, func(p point) *policy.Solution { return p.unlimited })
		fitHeight(&p.Y)
		if marked {
			p.Add(&plotter.Line{XYs: plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}}, LineStyle: rule})
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

func (r Request) curveName() string {
	switch {
	case r.Fixed != nil:
		return fmt.Sprintf("q = %g, r = %g", r.Fixed.Q, r.Fixed.R)
	case r.Variable.isLimit:
		return "best under the limit"
	}
	return "best under " + DescribeLimit(r.Problem)
}

// landmark returns a value of the variable that is worth a vertical rule, or 0.
func (r Request) landmark() (x float64, name string) {
	if r.Variable.isBelief {
		return float64(r.Problem.Users), "the true N"
	}
	if !r.Variable.isLimit {
		return 0, ""
	}
	knee, err := policy.KneeEta(r.Problem)
	if err != nil {
		return 0, ""
	}
	symbol := "η"
	if r.Variable.Name == "gamma" {
		symbol, knee = "γ", policy.Gamma(knee, r.Problem.TPac)
	}
	return knee, fmt.Sprintf("%s = %.3g keeps 90%% of the highest C_s", symbol, knee)
}

// addCurve breaks the line wherever a point has no solution.
func (r *Result) addCurve(p *plot.Plot, quantity quantity, style draw.LineStyle, pick func(point) *policy.Solution) {
	var run plotter.XYs
	for i, point := range r.points {
		solution := pick(point)
		if solution != nil {
			run = append(run, plotter.XY{X: point.x, Y: quantity.of(solution)})
		}
		if solution != nil && i < len(r.points)-1 {
			continue
		}
		if len(run) == 1 {
			p.Add(&plotter.Scatter{XYs: run, GlyphStyle: draw.GlyphStyle{Color: style.Color, Radius: 2, Shape: draw.CircleGlyph{}}})
		} else if len(run) > 1 {
			p.Add(&plotter.Line{XYs: run, LineStyle: style})
		}
		run = nil
	}
}

// fitHeight leaves a margin round the curves, and never magnifies a change of under a tenth.
func fitHeight(y *plot.Axis) {
	if y.Max < 1e-300 {
		y.Max = 1
	}
	if y.Min < y.Max/2 {
		y.Min = 0
	}
	margin := max(0.04*(y.Max-y.Min), (0.1*y.Max-(y.Max-y.Min))/2)
	y.Min, y.Max = y.Min-margin, y.Max+margin
}
