//go:build verdicts

package verdicts

import (
	"strings"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

func TestAForecastShowsWithItsPeriod(t *testing.T) {
	t.Parallel()
	beacon := channel.Clocks{{Period: 102.4, Length: 1}}
	r := start(t, "radios.step2.forecast = 'off'\n", channel.Config{Users: 3, Traffic: channel.Traffic{Bursts: beacon}, Seed: 1})
	r.air.Radio.Slot, r.air.Radio.Lookahead, r.air.Radio.CommonSlots, r.air.Radio.Sources = time.Second, 25, true, true
	radios := r.play(50_000)
	r.wantWithin(true)
	for i, want := range map[int]string{0: "in use: the primary comes every 102.4 s", 2: "not in use, as the config turns it off"} {
		if text := r.must("status", radios[i].Name); !strings.Contains(text, "\nforecast "+want) {
			t.Errorf("want %q:\n%s", want, text)
		}
	}
	page := r.scrape()
	for _, series := range []string{`in_use{radio="step0"} 1`, `in_use{radio="step2"} 0`, `period_seconds{radio="step0",rank="1"} 102.`} {
		if !strings.Contains(page, "slotgate_forecast_"+series) {
			t.Errorf("the metrics lack %s", series)
		}
	}
	testkit.Eventually(t, "the journal has the forecast", func() bool {
		return strings.Contains(r.Stderr.String(), "step0: the forecast is in use: the primary comes every 10")
	})
}
