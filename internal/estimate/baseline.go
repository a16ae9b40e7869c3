package estimate

import "math"

// baseline is the chance that the slot after an idle one sounds busy when no
// secondary transmits. Counted as secondaries, those slots would silence everyone.
type baseline struct {
	value  float64
	doubt  float64 // standard error
	most   float64 // false alarms that are not yet ruled out could make it this high
	shared bool    // every user has the same value
}

func judgeBaseline(p Primary, own *encounters, setup Setup) baseline {
	b := baseline{value: 1 / p.Gap, doubt: p.spread / p.Gap, shared: p.shared && setup.Miss == 0}
	if declared := setup.Arrival; declared > 0 {
		// Missed detections add to the arrivals, but there may be fewer than declared.
		most := min(declared*(1+setup.Miss*setup.Burst), maxArrival)
		if !p.Arrival.Excludes(declared, most, 1.1) && own.Wait*declared < absentGaps {
			b = baseline{value: min(max(b.value, declared), most), shared: setup.Miss == 0}
		}
	}
	// After the user lets go nobody else may transmit, so any excess there is false alarms.
	if n := own.Releases; n > 0 {
		rate := min(own.BusyReleases/n, maxArrival)
		doubt := math.Sqrt(rate * (1 - rate) / n)
		if own.BusyReleases >= minSamples && rate-b.value > 2.5*(doubt+b.doubt) {
			b = baseline{value: rate, doubt: doubt}
		}
	}
	b.value = min(b.value, maxArrival)
	b.most = max(b.value, own.mostBusyReleases())
	return b
}

// load returns the secondaries' load when the given share of rounds is taken. Noise can make it negative.
func load(taken, baseline float64) float64 {
	return math.Log((1 - baseline) / max(1-taken, 1e-9))
}
