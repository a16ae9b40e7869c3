package status

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// Forecast says whether a radio forecasts the primary, and what it has found.
type Forecast struct {
	InUse    bool            `json:"in_use"`
	Periods  []time.Duration `json:"periods_ns,omitempty"` // the shortest first
	Obstacle string          `json:"obstacle,omitempty"`   // why it cannot be used, whatever the channel
}

func (f Forecast) String() string {
	periods := make([]string, len(f.Periods))
	for i, period := range f.Periods {
		periods[i] = periodText(period)
	}
	found := "every " + strings.Join(periods, " and every ")
	switch {
	case f.InUse && len(periods) == 0:
		return "in use: the primary comes in clumps"
	case f.InUse:
		return "in use: the primary comes " + found
	case len(periods) > 0:
		return "not in use, though the primary comes " + found
	}
	return "not in use, as " + cmp.Or(f.Obstacle, "it has found nothing that pays")
}

// periodText gives four digits, as a beacon's 102.4 ms needs.
func periodText(d time.Duration) string {
	value, unit := d.Seconds(), " s"
	if d < time.Second {
		value, unit = 1000*value, " ms"
	}
	if value >= 1000 {
		return strconv.FormatFloat(value, 'f', 0, 64) + unit
	}
	return strconv.FormatFloat(value, 'g', 4, 64) + unit
}
