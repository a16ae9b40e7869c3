// Package figure lays plots out on a page, in one style, as SVG or PNG.
package figure

import (
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	width      vg.Length = 720
	height     vg.Length = 540
	headHeight vg.Length = 52
)

// A Figure is panels under a caption and one legend.
type Figure struct {
	Caption string
	Legend  []Key
	Panels  []*plot.Plot // row by row
	Columns int
}

// A Key is one entry of the legend.
type Key struct {
	Name   string
	Sample plot.Thumbnailer
}

// WriteSVG draws the figure as SVG.
func (f Figure) WriteSVG(w io.Writer) error {
	var picture strings.Builder
	if err := f.draw(&picture, vgsvg.New(width, height)); err != nil {
		return err
	}
	// The viewer may lack the font that the layout was measured in; these have the same widths.
	const family = "font-family:Liberation Sans"
	_, err := io.WriteString(w, strings.ReplaceAll(picture.String(), family, family+",Arial,Helvetica,sans-serif"))
	return err
}

// WritePNG draws the figure as PNG.
func (f Figure) WritePNG(w io.Writer) error {
	return f.draw(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))})
}

func (f Figure) draw(w io.Writer, canvas vg.CanvasWriterTo) error {
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page.FillText(Text(12, color.Black, text.XCenter), vg.Point{X: width / 2, Y: height - 16}, f.Caption)
	f.drawLegend(page)

	rows := slices.Collect(slices.Chunk(f.Panels, f.Columns))
	tiles := draw.Tiles{Rows: len(rows), Cols: f.Columns, PadTop: headHeight, PadBottom: 8, PadLeft: 10, PadRight: 16, PadX: 22, PadY: 14}
	for i, area := range slices.Concat(plot.Align(rows, tiles, page)...) {
		f.Panels[i].Draw(area)
	}
	_, err := canvas.WriteTo(w)
	return err
}

func (f Figure) drawLegend(page draw.Canvas) {
	const sampleWidth, space, y = 24, 6, height - 36
	style := Text(10, color.Black, text.XLeft)
	room := func(k Key) vg.Length { return sampleWidth + 4*space + style.Width(k.Name) }
	x := width / 2
	for _, k := range f.Legend {
		x -= room(k) / 2
	}
	for _, k := range f.Legend {
		box := vg.Rectangle{Min: vg.Point{X: x, Y: y - 5}, Max: vg.Point{X: x + sampleWidth, Y: y + 5}}
		k.Sample.Thumbnail(&draw.Canvas{Canvas: page.Canvas, Rectangle: box})
		page.FillText(style, vg.Point{X: x + sampleWidth + space, Y: y}, k.Name)
		x += room(k)
	}
}
