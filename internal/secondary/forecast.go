package secondary

import (
	"slices"

	"slotgate/histories"
	"slotgate/histories/learning"
)

// Forecast is what a user's forecaster has found.
type Forecast struct {
	InUse   bool
	Periods [3]float64 // of the primary's timetables, in slots, shortest first; 0 for none
}

// forecast joins a forecaster to its user.
type forecast struct {
	*learning.Forecaster // nil until the driver sends SOURCES

	sourced  bool             // the latest busy slots came with SOURCES
	restored learning.Periods // for the forecaster to come
	masks    []byte
}

// Forecast returns what the user has found. It does not allocate.
func (u *User) Forecast() Forecast {
	if u.forecast.Forecaster == nil || !u.mayForecast() {
		return Forecast{}
	}
	return Forecast{u.Forecasting(), u.forecast.Periods()}
}

// Forecasting reports whether the user's grants follow the forecast.
func (u *User) Forecasting() bool {
	f := &u.forecast
	return f.sourced && f.InUse() && u.mayForecast() &&
		u.plan.Solution.Q > 0 && !u.estimator.Deaf() && !u.estimator.Primary().Free
}

// mayForecast needs common slot numbers, by which radios know when their peers are silent.
func (u *User) mayForecast() bool {
	s := &u.settings
	return u.commonSlots && !s.NoForecast && !s.Fixed && s.TPac == auto && s.TInt == auto
}

func (u *User) forecastSetup() learning.ForecastSetup {
	return learning.ForecastSetup{Eta: u.settings.Eta, Theta: u.settings.Theta}
}

func (u *User) feedForecast(first uint64, outcomes []histories.Outcome, sources []byte) {
	f := &u.forecast
	if !u.mayForecast() || sources == nil && !f.sourced {
		return
	}
	if f.Forecaster == nil {
		f.Forecaster = learning.NewForecaster(u.forecastSetup())
		f.Restore(f.restored)
	}
	// Without SOURCES a peer's frame would pass for an attempt of the primary, and earn collisions.
	if f.sourced = sources != nil || !slices.Contains(outcomes, histories.Busy); !f.sourced {
		return
	}
	for i, o := range outcomes {
		f.Observe(first+uint64(i), o, peerFrame(sources, i))
	}
}

func peerFrame(sources []byte, i int) bool { return i < len(sources) && sources[i] == 1 }

// forecastMasks works out every mask afresh, since each report may move the forecast.
func (u *User) forecastMasks(first uint64, span int) []byte {
	f, width := &u.forecast, u.schedule.width
	f.masks = slices.Grow(f.masks[:0], span*width)[:span*width]
	clear(f.masks)
	f.Lookahead(span)
	start := threshold(f.Q())
	for i := range span {
		slot := first + uint64(i)
		access := f.Grant(slot)
		if access.Keep {
			f.masks[i*width] = 1 << histories.AfterSuccess
		}
		if access.Start && u.schedule.draws.at(slot) < start {
			f.masks[i*width] |= 1 << histories.AfterIdle
		}
	}
	return f.masks
}

// countPc is the forecaster's count of collisions, the peers' included. No model describes its slots.
func (u *User) countPc() Evidence {
	count := u.forecast.Count()
	return Evidence{Measured: count.Attempts > 0, Pc: count.Pc, PcError: count.PcError}
}

func (f *forecast) periods() learning.Periods {
	if f.Forecaster == nil {
		return f.restored
	}
	return f.Periods()
}
