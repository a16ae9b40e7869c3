package replay

import (
	"fmt"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"slotgate/internal/lab/figure"
)

// Figure draws occupancy, P_c and throughput over time, for one run or two.
func (r Report) Figure() figure.Figure {
	axis := r.timeAxis()
	occupancy := figure.NewPanel("Occupancy: share of slots in which the primary is on the air", "")
	harm := figure.NewPanel("P_c: share of the primary's attempts so far that collided", "")
	throughput := figure.NewPanel("Throughput P_s: share of free slots that secondaries use", "time ("+axis.unit+")")
	f := figure.Figure{Caption: r.caption(), Panels: []*plot.Plot{occupancy, harm, throughput}, Columns: 1}
	for _, panel := range f.Panels {
		panel.Add(figure.Grid())
	}

	busy := axis.steps(r.Runs[0].Series, figure.Line(figure.Grey, 1), func(w window) (float64, float64) { return w.attempts, w.slots })
	busy.FillColor = figure.Faint
	occupancy.Add(busy)
	styles := []draw.LineStyle{figure.Line(figure.Orange, 2.5), figure.Line(figure.Blue, 1.2)} // both show where they agree
	for i, run := range r.Runs {
		style := styles[len(styles)-len(r.Runs)+i]
		harm.Add(axis.runningPc(run.Series, style))
		throughput.Add(axis.steps(run.Series, style, func(w window) (float64, float64) { return w.successes, w.slots - w.attempts }))
		f.Legend = append(f.Legend, figure.LineKey(fmt.Sprintf("%s: P_s %.3f, P_c %.4f", run.Name, run.Ps, run.Pc), style))
	}
	limit := figure.Line(figure.Grey, 1, 4, 3)
	harm.Add(&plotter.Line{XYs: plotter.XYs{{X: axis.from, Y: r.Eta}, {X: axis.to, Y: r.Eta}}, LineStyle: limit})
	f.Legend = append(f.Legend, figure.LineKey(fmt.Sprintf("η = %.4g", r.Eta), limit))

	for _, panel := range f.Panels {
		panel.X.Min, panel.X.Max = axis.from, axis.to
		panel.Y.Min, panel.Y.Max = 0, max(1.1*panel.Y.Max, 1e-4)
	}
	return f
}

func (r Report) caption() string {
	return fmt.Sprintf("N = %d on a recorded primary (%s), in slots of %v", r.Users, r.Recording.Kind, r.Recording.Slot)
}

type timeAxis struct {
	unit           string
	slot, from, to float64 // in that unit
}

func (r Report) timeAxis() timeAxis {
	series, seconds := r.Runs[0].Series, r.Recording.Slot.Seconds()
	unit, name := time.Second, "s"
	switch length := float64(series.first+series.slots) * seconds; {
	case length > 5*3600:
		unit, name = time.Hour, "h"
	case length > 1000:
		unit, name = time.Minute, "min"
	}
	slot := seconds / unit.Seconds()
	return timeAxis{name, slot, float64(series.first) * slot, float64(series.first+series.slots) * slot}
}

// steps draws a share for each window. One with nothing to divide by is 0.
func (a timeAxis) steps(s *Series, style draw.LineStyle, parts func(window) (part, whole float64)) *plotter.Line {
	line, x := &plotter.Line{LineStyle: style}, a.from
	for _, w := range s.windows {
		part, whole := parts(w)
		y, end := part/max(whole, 1), x+w.slots*a.slot
		line.XYs, x = append(line.XYs, plotter.XY{X: x, Y: y}, plotter.XY{X: end, Y: y}), end
	}
	return line
}

// runningPc is cumulative, since one window holds too few collisions to read.
func (a timeAxis) runningPc(s *Series, style draw.LineStyle) *plotter.Line {
	var sum window
	return a.steps(s, style, func(w window) (float64, float64) {
		sum.collisions, sum.attempts = sum.collisions+w.collisions, sum.attempts+w.attempts
		return sum.collisions, sum.attempts
	})
}
