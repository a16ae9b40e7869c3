package estimate

import (
	"math"

	"slotgate/histories"
)

const (
	sampleMemory = 2000      // samples
	sampleSlots  = 2_000_000 // over which they fade, down to keptSamples
	keptSamples  = 30
	// longestSample bounds a sample, in means, so that one outage cannot loosen the policy.
	longestSample = 30
)

// encounters are this user's own meetings with the primary. Nobody else
// transmits after its success, so a failure then is an arrival, and the busy
// run after it is the burst. They hold for bursts of any shape, but are few.
type encounters struct {
	encounterSums
	trustReleases bool // with a high θ there is little else to go on

	open    bool    // a burst is being measured
	packets float64 // in it so far

	burstChange, waitChange changeDetector
}

type encounterSums struct {
	Bursts sample  `json:"bursts"` // packets in each
	Waits  sample  `json:"waits"`  // successes from one arrival to the next
	Wait   float64 `json:"wait"`   // successes since the last arrival
	Credit float64 `json:"credit"` // the time since then, counted as successes

	// The slots in which the user let go after a success, and how many sounded busy.
	// Nobody else may transmit in them, so they bound the false alarms.
	Releases     float64 `json:"releases"`
	BusyReleases float64 `json:"busy_releases"`
}

// observe takes a slot that follows a success or lies in a burst, and reports
// whether the primary has changed from what was known.
func (e *encounters) observe(o histories.Outcome, known *Primary) (changed bool) {
	if !e.open {
		e.afterSuccess(o)
		return false
	}
	switch o {
	case histories.Busy:
		e.packets++
	case histories.Idle, histories.Success:
		e.open = false
		// With no packet after the failure, it was a lost acknowledgement.
		return e.packets > 0 && e.record(known)
	}
	return false
}

func (e *encounters) afterSuccess(o histories.Outcome) {
	released := o == histories.Idle || o == histories.Busy
	if released {
		e.Releases++
	}
	if !released || e.trustReleases {
		e.Wait++
	}
	switch o {
	case histories.Failure:
		e.open, e.packets = true, 0
	case histories.Busy:
		e.BusyReleases++
		e.open, e.packets = e.trustReleases, 1
	}
}

func (e *encounters) record(known *Primary) (changed bool) {
	packets, wait := e.packets, e.Wait
	e.Wait, e.Credit = 0, 0
	if e.Bursts.Count >= minSamples {
		packets = min(packets, longestSample*e.Bursts.mean())
	}
	e.Bursts.add(packets)
	e.Waits.add(wait)
	// The values that show a change were picked for being extreme, so they are dropped too.
	if e.Waits.Count > minSamples && e.waitChange.add(wait, e.Waits.mean()) {
		e.Waits, e.Releases, e.BusyReleases = sample{}, 0, 0
	}
	if changed = known.Burst.Value > 0 && e.burstChange.add(packets, known.Burst.Value); changed {
		e.forget()
	}
	return changed
}

// age notes that time has passed. That counts towards the primary's absence, or
// bolder users would keep this one from ever finding out. It counts for more on
// a crowded channel, where one more bold user adds little harm.
func (e *encounters) age(slots float64, crowded bool) {
	switch {
	case crowded:
		e.Credit += slots / 128
	case e.Waits.Count == 0:
		e.Credit += slots / 2048
	}
	e.Bursts.fade(slots)
	e.Waits.fade(slots)
	keep := 1 - slots/sampleSlots
	e.Releases, e.BusyReleases = e.Releases*keep, e.BusyReleases*keep
}

// forget drops the lengths of bursts, which are what can make a policy too bold.
func (e *encounters) forget() { e.Bursts, e.burstChange = sample{}, changeDetector{} }

// sample holds the sums of some positive values.
type sample struct {
	Count   float64 `json:"count"`
	Sum     float64 `json:"sum"`
	Squares float64 `json:"squares"`
}

func (s *sample) add(x float64) { s.Count, s.Sum, s.Squares = s.Count+1, s.Sum+x, s.Squares+x*x }

func (s *sample) fade(slots float64) {
	if s.Count > keptSamples {
		keep := min(1-slots/sampleSlots, sampleMemory/s.Count)
		s.Count, s.Sum, s.Squares = s.Count*keep, s.Sum*keep, s.Squares*keep
	}
}

func (s *sample) mean() float64 { return s.Sum / s.Count }

// variation is the squared coefficient of variation: 1 for long geometric bursts, 0 for periodic ones.
func (s *sample) variation() float64 { return max(s.Squares*s.Count/(s.Sum*s.Sum)-1, 0) }

// spread is the mean's relative standard error, at no less than the given
// variation. A few values are taken to vary as geometric ones do.
func (s *sample) spread(variation float64) float64 {
	return math.Sqrt(max((s.variation()*s.Count+3)/(s.Count+3), variation) / s.Count)
}

// regularMean is a low bound on the mean that a few values make tight if they are alike, or 0.
func (s *sample) regularMean() float64 {
	if s.Count < minSamples {
		return 0
	}
	return s.mean() / (1 + sigmas*math.Sqrt(s.variation()/(s.Count-minSamples/2)))
}

// mostBusyReleases bounds from above the chance that the slot after a release sounds busy.
func (e *encounters) mostBusyReleases() float64 {
	return min((e.BusyReleases+sigmas*math.Sqrt(e.BusyReleases+1)+3)/(e.Releases+1), maxArrival)
}
