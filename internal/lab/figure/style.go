package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The inks. Blue and orange stay apart for readers with any common colour blindness.
var (
	Blue   = color.RGBA{0x00, 0x63, 0xa6, 0xff}
	Orange = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	Grey   = color.Gray{0x60}
	Faint  = color.Gray{0xe4}
)

// NewPanel returns an empty plot.
func NewPanel(title, xLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(11), 4
	p.X.Label.Text = xLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
		axis.Tick.Marker, axis.Tick.Length, axis.Padding = roundTicks{}, 4, 0
	}
	return p
}

// Grid returns faint rules at the ticks.
func Grid() *plotter.Grid {
	return &plotter.Grid{Vertical: Line(Faint, 0.5), Horizontal: Line(Faint, 0.5)}
}

// Line returns the style of a line.
func Line(ink color.Color, width vg.Length, dashes ...vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: width, Dashes: dashes}
}

// LineKey names a style of line in the legend.
func LineKey(name string, style draw.LineStyle) Key {
	return Key{name, &plotter.Line{LineStyle: style}}
}

// Text returns the style of a label.
func Text(size vg.Length, ink color.Color, align text.XAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: align, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}
