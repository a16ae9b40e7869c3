package learning

import "slotgate/histories/internal/forecast"

// The types of package forecast.
type (
	Forecaster    = forecast.Forecaster
	ForecastSetup = forecast.Setup
	Periods       = forecast.Periods
)

// NewForecaster returns a forecaster that knows nothing, and is not in use.
func NewForecaster(setup ForecastSetup) *Forecaster { return forecast.New(setup) }
