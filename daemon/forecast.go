package daemon

import (
	"math"
	"time"

	"slotgate/configs"
	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
)

// periodTolerance is the share by which a period must move to be news.
const periodTolerance = 0.01

// forecast needs the session's lock. The periods go into room, as it must not allocate.
func (s *session) forecast(room []time.Duration) status.Forecast {
	found := s.user.Forecast()
	forecast := status.Forecast{InUse: found.InUse, Periods: room}
	for _, slots := range found.Periods {
		if slots > 0 {
			forecast.Periods = append(forecast.Periods, time.Duration(slots*float64(s.info.Slot)))
		}
	}
	if !found.InUse {
		forecast.Obstacle = s.forecastObstacle()
	}
	return forecast
}

func (s *session) forecastObstacle() string {
	switch {
	case s.settings.NoForecast:
		return "the config turns it off"
	case s.settings.Fixed:
		return "the policy is pinned"
	case s.settings.TPac != configs.Auto || s.settings.TInt != configs.Auto:
		return "the primary is declared"
	case !s.info.CommonSlots:
		return "the driver does not set COMMON_SLOTS"
	case !s.sources:
		return "the driver sends no SOURCES"
	}
	return ""
}

// journalForecast tells of a forecast that starts, stops or finds another period.
func (w *watch) journalForecast(forecast status.Forecast) {
	var period time.Duration
	if forecast.InUse && len(forecast.Periods) > 0 {
		period = forecast.Periods[0]
	}
	moved := math.Abs(float64(period-w.period)) > periodTolerance*float64(period)
	if forecast.InUse == w.forecasting && !moved || !w.forecastEntries.Allow() {
		return
	}
	w.forecasting, w.period = forecast.InUse, period
	attrs := []any{"forecast", forecast.InUse}
	if period > 0 {
		attrs = append(attrs, "period", period)
	}
	w.write(events.Forecast, "the forecast is "+forecast.String(), attrs...)
}
