package sweep

import (
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"

	"slotgate/internal/lab/figure"
	"slotgate/policy"
)

// svgText returns all the text of a picture, which must be well formed and free of NaN.
func svgText(t *testing.T, result *Result) string {
	t.Helper()
	picture := write(t, result, "svg")
	if s := picture.String(); strings.Contains(s, "NaN") || strings.Contains(s, "Inf") {
		t.Error("the picture has a coordinate that is not a number")
	}
	var text strings.Builder
	for decoder := xml.NewDecoder(picture); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text.Write(data)
		}
	}
}

func TestEveryPictureNamesItsInputsAndCurves(t *testing.T) {
	for _, name := range Names() {
		r := paperRequest(t, name, 20)
		text := svgText(t, run(t, r))
		for _, want := range []string{r.Variable.label, csTitle, "T_pac = 50", "paper model", "best under"} {
			if !strings.Contains(text, want) {
				t.Errorf("%s: the picture does not say %q", name, want)
			}
		}
	}
}

func TestSVGNamesAFallbackFont(t *testing.T) {
	picture := write(t, run(t, paperRequest(t, "gamma", 2)), "svg").String()
	if texts, fallbacks := strings.Count(picture, "<text"), strings.Count(picture, ",sans-serif;"); texts == 0 || fallbacks != texts {
		t.Errorf("%d of %d texts have a fallback", fallbacks, texts)
	}
}

func TestAwkwardSweepsStillDraw(t *testing.T) {
	for _, c := range []struct {
		name, variable string
		change         func(*Request)
	}{
		{"gaps", "eta", func(r *Request) { r.Range = Range{1e-6, 1e-2, 3, true} }},
		{"many decades", "eta", func(r *Request) { r.Problem.Model, r.Range = policy.Exact, Range{1e-200, 0.5, 9, true} }},
		{"narrow", "theta", func(r *Request) { r.From, r.To = 0.5, math.Nextafter(0.5, 1) }},
		{"all zero", "users", func(r *Request) { r.Fixed = &policy.Protocol{} }},
		{"mostly unstable", "contour", func(r *Request) { r.Problem.TInt = 50.6 }},
		{"nothing but q = 0 is stable", "contour", func(r *Request) { r.Problem.TInt = 50.00001 }},
		{"logarithmic map", "contour", func(r *Request) { r.From, r.Log = 1e-4, true }},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := paperRequest(t, c.variable, 8)
			c.change(&r)
			if !strings.Contains(svgText(t, run(t, r)), csTitle) {
				t.Error("the picture has no panel for C_s")
			}
		})
	}
}

func TestPNGShowsBothCurves(t *testing.T) {
	picture, err := png.Decode(write(t, run(t, paperRequest(t, "theta", 10)), "png"))
	if err != nil {
		t.Fatal(err)
	}
	var blues, oranges int
	const belowLegend = 104 // pixels
	for y := belowLegend; y < picture.Bounds().Dy(); y++ {
		for x := range picture.Bounds().Dx() {
			switch picture.At(x, y) {
			case figure.Blue:
				blues++
			case figure.Orange:
				oranges++
			}
		}
	}
	if blues < 1000 || oranges < 1000 {
		t.Errorf("below the legend, %d pixels are blue and %d orange", blues, oranges)
	}
}

func TestIsolineAndShadeOfAQuarterCircle(t *testing.T) {
	axis := Range{To: 1, Points: 41}.values(false)
	f := field{axis, axis, make([][]float64, len(axis))}
	for j, r := range axis {
		for _, q := range axis {
			f.z[j] = append(f.z[j], math.Hypot(q, r))
		}
	}
	const radius = 0.81
	var length, area float64
	for _, s := range f.isoline(radius) {
		length += math.Hypot(s[1].X-s[0].X, s[1].Y-s[0].Y)
	}
	for _, s := range f.below(radius) {
		area += (s[1].X - s[0].X) * (s[1].Y - s[0].Y)
	}
	if math.Abs(length-math.Pi*radius/2) > 0.002 || math.Abs(area-math.Pi*radius*radius/4) > 0.002 {
		t.Errorf("length %g, area %g", length, area)
	}
}
