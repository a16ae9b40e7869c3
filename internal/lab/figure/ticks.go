package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// SetRange fixes an axis, which may be of whole numbers, or logarithmic.
func SetRange(axis *plot.Axis, from, to float64, whole, log bool) {
	axis.Min, axis.Max, axis.Tick.Marker = from, to, roundTicks{whole}
	if log {
		axis.Scale = plot.LogScale{}
		if to/from >= 10 {
			axis.Tick.Marker = plot.TickerFunc(decadeTicks)
		}
	}
}

// roundTicks labels multiples of 1, 2 or 5; the library's default may label just three odd values.
type roundTicks struct{ whole bool }

func (t roundTicks) Ticks(lo, hi float64) []plot.Tick {
	step := RoundStep((hi - lo) / 8)
	if t.whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	first := math.Ceil(lo/step - 1e-9)
	for i := range 10 {
		if x := Tidy((first + float64(i)) * step); x <= hi {
			ticks = append(ticks, tick(x))
		}
	}
	return ticks
}

// RoundStep is the least 1, 2 or 5 times a power of ten that is at least x.
func RoundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*unit >= Tidy(x) {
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
			if x := Tidy(multiple * math.Pow10(decade)); x >= lo && x <= hi {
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

// Tidy turns 0.30000000000000004 into 0.3.
func Tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64) // parses what it has just printed
	return x
}
