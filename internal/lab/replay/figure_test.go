package replay

import (
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"slotgate/internal/lab/channel"
)

func TestPcIsDrawnForAllAttemptsSoFar(t *testing.T) {
	series := NewSeries(50, 200)
	for _, stretch := range []struct {
		holder channel.Holder
		slots  int
	}{{channel.PrimaryCollision, 50 + 10}, {channel.Primary, 10}, {channel.Secondary, 80}, {channel.Primary, 20}, {channel.Idle, 80}} {
		for range stretch.slots {
			series.Add(channel.Slot{Holder: stretch.holder})
		}
	}
	if want := []window{{100, 20, 10, 80}, {100, 20, 0, 0}}; !slices.Equal(series.windows, want) {
		t.Errorf("got %v, want %v", series.windows, want)
	}
	got := timeAxis{slot: 1, from: 50}.runningPc(series, draw.LineStyle{}).XYs
	if want := (plotter.XYs{{X: 50, Y: 0.5}, {X: 150, Y: 0.5}, {X: 150, Y: 0.25}, {X: 250, Y: 0.25}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
