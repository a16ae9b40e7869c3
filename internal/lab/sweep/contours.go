package sweep

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"slotgate/internal/lab/figure"
	"slotgate/policy"
)

func (r *Result) contours() figure.Figure {
	ps := r.grid.field(func(m policy.Metrics) float64 { return m.Ps })
	tCol := r.grid.field(func(m policy.Metrics) float64 { return m.TCol })
	cs := r.grid.field(func(m policy.Metrics) float64 { return m.Cs })
	allowed := region{tCol, policy.Gamma(r.Problem.Eta, r.Problem.TPac)}
	f := figure.Figure{
		Panels: []*plot.Plot{
			r.mapPanel("P_s: share of off slots won by secondaries", contourLines{ps}),
			r.mapPanel(tColTitle, allowed, contourLines{tCol}),
			r.mapPanel(csTitle, contourLines{cs}),
			r.mapPanel("The choice: the highest C_s within the limit", allowed, contourLines{cs}),
		},
		Legend: []figure.Key{{Name: "within " + DescribeLimit(r.Problem), Sample: allowed}},
	}
	r.markOptimum(&f, "best under the limit", r.Problem, draw.PlusGlyph{})
	r.markOptimum(&f, "best with no limit", withoutLimit(r.Problem), draw.CrossGlyph{})
	return f
}

func (r Request) mapPanel(title string, layers ...plot.Plotter) *plot.Plot {
	p := r.newPanel(title)
	p.Y.Label.Text, p.Y.Min, p.Y.Max = "r", 0, topR
	p.Add(layers...)
	return p
}

// markOptimum marks nothing if the problem has no solution on the map.
func (r Request) markOptimum(f *figure.Figure, name string, problem policy.Problem, shape draw.GlyphDrawer) {
	best, err := policy.Solve(problem)
	if err != nil || best.Q < r.From || best.Q > r.To || best.R > topR {
		return
	}
	mark := &plotter.Scatter{XYs: plotter.XYs{{X: best.Q, Y: best.R}}, GlyphStyle: draw.GlyphStyle{Color: color.Black, Radius: 6, Shape: shape}}
	f.Panels[3].Add(mark)
	f.Legend = append(f.Legend, figure.Key{Name: name, Sample: mark})
}

// onCanvas turns pieces in (q, r) into pairs of points on the page.
func onCanvas(c draw.Canvas, p *plot.Plot, pieces []segment) [][2]vg.Point {
	x, y := p.Transforms(&c)
	pairs := make([][2]vg.Point, len(pieces))
	for i, s := range pieces {
		pairs[i] = [2]vg.Point{{X: x(s[0].X), Y: y(s[0].Y)}, {X: x(s[1].X), Y: y(s[1].Y)}}
	}
	return pairs
}

func stroke(c draw.Canvas, style draw.LineStyle, pairs [][2]vg.Point) {
	var path vg.Path
	for _, pair := range pairs {
		path.Move(pair[0])
		path.Line(pair[1])
	}
	c.SetLineStyle(style)
	c.Stroke(path)
}

// A region shades where a field is at most limit.
type region struct {
	field field
	limit float64
}

var tint = color.RGBA{0xfc, 0xe6, 0xd2, 0xff}

func (r region) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	for _, corners := range onCanvas(c, p, r.field.below(r.limit)) {
		path = append(path, vg.Rectangle{Min: corners[0], Max: corners[1]}.Path()...)
	}
	c.SetColor(tint)
	c.Fill(path)
	stroke(c, figure.Line(figure.Orange, 1.5), onCanvas(c, p, r.field.isoline(r.limit)))
}

func (region) Thumbnail(c *draw.Canvas) {
	c.SetColor(tint)
	c.Fill(c.Path())
	c.SetLineStyle(figure.Line(figure.Orange, 1))
	c.Stroke(c.Path())
}

// contourLines draws a field's level curves, each with its value.
type contourLines struct{ field field }

func (l contourLines) Plot(c draw.Canvas, p *plot.Plot) {
	levels := l.field.levels()
	curves := make([][][2]vg.Point, len(levels))
	for i, level := range levels {
		curves[i] = onCanvas(c, p, l.field.isoline(level))
		stroke(c, figure.Line(figure.Blue, 0.8), curves[i])
	}
	style := figure.Text(8, figure.Blue, text.XCenter)
	for i, level := range levels {
		at, found := clearestSpot(c, curves, i)
		if !found {
			continue
		}
		label := strconv.FormatFloat(level, 'g', 2, 64)
		half := vg.Point{X: style.Width(label)/2 + 1, Y: 4.5}
		c.SetColor(color.White)
		c.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
		c.FillText(style, at, label)
	}
}

// clearestSpot is the point of one curve that lies farthest from the other curves and the frame.
func clearestSpot(c draw.Canvas, curves [][][2]vg.Point, own int) (spot vg.Point, found bool) {
	best := 0.0
	for _, pair := range curves[own] {
		at := pair[0]
		room := float64(min(at.X-c.Min.X-10, c.Max.X-at.X-10, at.Y-c.Min.Y-5, c.Max.Y-at.Y-5))
		for i, curve := range curves {
			for j := 0; i != own && j < len(curve) && room > best; j++ {
				apart := curve[j][0].Sub(at)
				room = min(room, math.Hypot(float64(apart.X)/2, float64(apart.Y))) // a label is twice as wide as high
			}
		}
		if room > best {
			spot, found, best = at, true, room
		}
	}
	return spot, found
}
