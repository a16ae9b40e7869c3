package estimate

import "math"

// baseline is the chance that the slot after an idle one sounds busy when no
// secondary transmits. Counted as secondaries, those slots would silence everyone.
type baseline struct {
	value  float64
	doubt  float64 // standard error
	most   float64 // sensing errors that are not yet ruled out could make it this high
	shared bool    // every user has the same value
}

func judgeBaseline(p Primary, own *encounters, runs *runs, blips *blips, setup Setup) baseline {
	b := baseline{value: 1 / p.Gap, doubt: p.spread / p.Gap, shared: p.shared && setup.Miss == 0}
	if declared := setup.Arrival; declared > 0 {
		// Missed detections add to the arrivals, but there may be fewer than declared.
		most := min(declared*(1+setup.Miss*setup.Burst), maxArrival)
		if !p.Arrival.Excludes(declared, most, 1.1) && own.Wait*declared < absentGaps {
			b = baseline{value: min(max(b.value, declared), most), shared: setup.Miss == 0}
		}
	}
	b.value = min(b.value+(1-b.value)*blips.phantom(setup.Theta, b.value, p.SafeBurst), maxArrival)
	missed := setup.Miss * (runs.Slots - runs.Idle) / (runs.Idle + 1) // share of the idle slots
	b.most = min(max(b.value, own.mostBusyReleases())+missed, maxArrival)
	return b
}

// load returns the secondaries' load when the given share of rounds is taken. Noise can make it negative.
func load(taken, baseline float64) float64 {
	return math.Log((1 - baseline) / max(1-taken, 1e-9))
}
