package sweep

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// newPanel returns an empty plot whose x axis is the request's range.
func (r Request) newPanel(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(11), 4
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Tick.Marker, axis.Tick.Length, axis.Padding = roundTicks{}, 4, 0
	}
	p.X.Label.Text, p.X.Min, p.X.Max = r.Variable.label, r.From, r.To
	p.X.Tick.Marker = roundTicks{whole: r.Variable.whole}
	if r.Log {
		p.X.Scale = plot.LogScale{}
		if r.To/r.From >= 10 {
			p.X.Tick.Marker = plot.TickerFunc(decadeTicks)
		}
	}
	return p
}

// roundTicks labels multiples of 1, 2 or 5; the library's default may label just three odd values.
type roundTicks struct{ whole bool }

func (t roundTicks) Ticks(lo, hi float64) []plot.Tick {
	step := roundStep((hi - lo) / 8)
	if t.whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	first := math.Ceil(lo/step - 1e-9)
	for i := range 10 {
		if x := tidy((first + float64(i)) * step); x <= hi {
			ticks = append(ticks, tick(x))
		}
	}
	return ticks
}

// roundStep is the least 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*unit >= tidy(x) {
			return multiple * unit
		}
	}
	return 10 * unit
}

func decadeTicks(lo, hi float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(lo))), int(math.Ceil(math.Log10(hi)))
	multiples := []float64{1}
	if last-first <= 3 {
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for decade := first; decade <= last; decade += 1 + (last-first)/9 {
		for _, multiple := range multiples {
			if x := tidy(multiple * math.Pow10(decade)); x >= lo && x <= hi {
				ticks = append(ticks, tick(x))
			}
		}
	}
	return ticks
}

func tick(x float64) plot.Tick {
	if x == 0 {
		return plot.Tick{Label: "0"} // never "-0"
	}
	return plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'g', 6, 64)}
}
