package forecast

import "math"

// Periods are those of the primary's timetables, in slots, shortest first. Those not found are 0.
type Periods [3]float64

const (
	shortestPeriod = 2.5
	mostCombs      = 8
	// faintest is the least share of the bursts that a period must bring to one step.
	faintest = 0.015
	// restoredBursts is how many bursts a saved period counts for.
	restoredBursts = 16
)

// Periods returns the periods that the lags show. They are for people: the forecast does not rest on them.
func (f *Forecaster) Periods() Periods {
	// The search takes tens of microseconds, so its result stands for some bursts.
	if count := f.arrivals.count; count-f.searched > min(count/8, recentStarts/2) {
		f.periods, f.searched = f.arrivals.periods(), count
	}
	return f.periods
}

func (a *arrivals) periods() (found Periods) {
	n := 0
	combs := make([]float64, 0, mostCombs) // those that the primary no longer keeps too
	for lag := uint64(3); lag <= longestLag/3 && n < len(found) && len(combs) < mostCombs; {
		index, width := lagStep(lag)
		if a.lags.peak(index, width) && !explain(combs, float64(lag), float64(width)) {
			if period := a.lags.comb(lag); period >= shortestPeriod {
				if combs = append(combs, period); a.keeps(period) {
					found[n], n = period, n+1
				}
			}
		}
		lag += uint64(width)
	}
	return found
}

// Restore expects bursts at the periods of an earlier run. Their phases are lost, and so is the budget.
func (f *Forecaster) Restore(periods Periods) {
	for _, period := range periods {
		if !(period >= shortestPeriod && period <= longestLag) {
			continue
		}
		l := &f.arrivals.lags
		for k := range recentStarts {
			whole, part := math.Modf(float64(k+1) * period)
			l.add(uint64(whole), float32(restoredBursts*(1-part)))
			l.add(uint64(whole)+1, float32(restoredBursts*part))
		}
		l.total += restoredBursts * l.weight
	}
	f.periods = f.arrivals.periods()
}

// explain reports whether a lag is a multiple of one of the periods, give or take jitter and drift.
func explain(periods []float64, lag, width float64) bool {
	for _, period := range periods {
		if lag > 3*period {
			period /= 2 // two transmitters of one period may be half of it apart
		}
		if math.Abs(math.Remainder(lag, period)) <= 2*width+0.005*lag {
			return true
		}
	}
	return false
}

// peak reports whether a step stands out from those around it, beyond chance.
func (l *lags) peak(index, width int) bool {
	const around = 24
	count := l.counts[index]
	if count*float32(width) <= faintest*l.total {
		return false
	}
	var sum float32
	near := l.counts[max(index-around, 1):min(index+around+1, len(l.counts))]
	for _, c := range near {
		sum += c
	}
	bursts := float64(width) / float64(l.weight)
	mean := bursts * float64(sum) / float64(len(near))
	return count >= l.counts[index-1] && count >= l.counts[index+1] && bursts*float64(count) > 1.3*mean+3*math.Sqrt(mean)+2
}

// comb follows a peak's multiples, each of which gives the period more exactly. It is 0 with fewer than three.
func (l *lags) comb(lag uint64) float64 {
	period := float64(lag)
	for k := 1.0; k <= 8; k++ {
		centre, ok := l.peakNear(k*period, int(min(period/4, 3)))
		switch {
		case ok:
			period = centre / k
		case k <= 3:
			return 0
		default:
			return period
		}
	}
	return period
}

// peakNear returns the mean lag within some steps of a lag, and whether they hold a peak.
func (l *lags) peakNear(lag float64, steps int) (centre float64, found bool) {
	if lag > 0.9*longestLag {
		return 0, false
	}
	_, stride := lagStep(uint64(lag))
	var sum, moment float64
	for i := -max(steps, 1); i <= max(steps, 1); i++ {
		at := uint64(int(lag+0.5) + i*stride)
		index, width := lagStep(at)
		found = found || l.peak(index, width)
		middle := float64(at-at%uint64(width)) + float64(width-1)/2
		sum, moment = sum+float64(l.counts[index]), moment+float64(l.counts[index])*middle
	}
	return moment / sum, found
}

// keeps reports whether the recent starts still keep a period, or are too few to tell.
func (a *arrivals) keeps(period float64) bool {
	pairs := 0
	for _, later := range a.starts {
		for _, earlier := range a.starts {
			if lag := float64(later - earlier); later > earlier && lag > period/2 && lag < 4.5*period &&
				math.Abs(math.Remainder(lag, period)) <= 1+0.002*lag {
				pairs++
			}
		}
	}
	return a.count < recentStarts || pairs >= recentStarts/4
}
