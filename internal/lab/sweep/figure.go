package sweep

import (
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	figureWidth  vg.Length = 720
	figureHeight vg.Length = 540
	headHeight   vg.Length = 52
)

// Blue and orange stay apart for readers with any common colour blindness.
var (
	blue   = color.RGBA{0x00, 0x63, 0xa6, 0xff}
	orange = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	grey   = color.Gray{0x60}
	faint  = color.Gray{0xe4}
)

// A figure is four panels under a caption and one legend.
type figure struct {
	panels [4]*plot.Plot
	legend []legendEntry
}

type legendEntry struct {
	name   string
	sample plot.Thumbnailer
}

func writeSVG(w io.Writer, r *Result) error {
	var picture strings.Builder
	if err := r.draw(&picture, vgsvg.New(figureWidth, figureHeight)); err != nil {
		return err
	}
	// The viewer may lack the font that the layout was measured in; these have the same widths.
	const family = "font-family:Liberation Sans"
	_, err := io.WriteString(w, strings.ReplaceAll(picture.String(), family, family+",Arial,Helvetica,sans-serif"))
	return err
}

func writePNG(w io.Writer, r *Result) error {
	return r.draw(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(144))})
}

func (r *Result) draw(w io.Writer, canvas vg.CanvasWriterTo) error {
	compose := r.curves
	if r.grid != nil {
		compose = r.contours
	}
	f := compose()

	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page.FillText(textStyle(12, color.Black, text.XCenter), vg.Point{X: figureWidth / 2, Y: figureHeight - 16}, describe(r.Problem, r.Variable.Name))
	drawLegend(page, f.legend)

	rows := [][]*plot.Plot{f.panels[:2], f.panels[2:]}
	tiles := draw.Tiles{Rows: 2, Cols: 2, PadTop: headHeight, PadBottom: 8, PadLeft: 10, PadRight: 16, PadX: 22, PadY: 14}
	for i, area := range slices.Concat(plot.Align(rows, tiles, page)...) {
		f.panels[i].Draw(area)
	}
	_, err := canvas.WriteTo(w)
	return err
}

func drawLegend(page draw.Canvas, entries []legendEntry) {
	const sampleWidth, space, y = 24, 6, figureHeight - 36
	style := textStyle(10, color.Black, text.XLeft)
	width := func(e legendEntry) vg.Length { return sampleWidth + 4*space + style.Width(e.name) }
	x := figureWidth / 2
	for _, e := range entries {
		x -= width(e) / 2
	}
	for _, e := range entries {
		box := vg.Rectangle{Min: vg.Point{X: x, Y: y - 5}, Max: vg.Point{X: x + sampleWidth, Y: y + 5}}
		e.sample.Thumbnail(&draw.Canvas{Canvas: page.Canvas, Rectangle: box})
		page.FillText(style, vg.Point{X: x + sampleWidth + space, Y: y}, e.name)
		x += width(e)
	}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, ink color.Color, align text.XAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: align, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}
