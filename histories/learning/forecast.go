package learning

import "slotgate/histories/internal/forecast"

// The forecaster's types, which package forecast explains.
type (
	// Forecaster learns when the primary is unlikely to arrive.
	Forecaster = forecast.Forecaster
	// ForecastSetup is what it takes from the settings.
	ForecastSetup = forecast.Setup
	// Periods are those of the primary's timetables, in slots.
	Periods = forecast.Periods
)

// NewForecaster returns a forecaster that knows nothing, and is not in use.
func NewForecaster(setup ForecastSetup) *Forecaster { return forecast.New(setup) }
