//go:build bench

package bench

import (
	"fmt"
	"testing"
	"time"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

// beacon is on the air in about one slot of a hundred.
var beacon = channel.Traffic{Bursts: channel.Clocks{{Period: 102.4, Length: 0.5}}}

const (
	beaconUsers = 5
	// Under the beacon, no protocol without a forecast gets a tenth of this P_s within η.
	forecastPs = 0.3
	// learningSlots is the longest that radios may take to reach it, judged in stretches of judgedSlots.
	learningSlots, judgedSlots = 200_000, 5000
)

func requireForecast(b *testing.B, ps float64) {
	b.Helper()
	if ps < forecastPs {
		b.Fatalf("P_s is %.3f, so no forecast was in use", ps)
	}
}

func newBeaconChannel(b *testing.B, runtimeDir string, number int) *testkit.Lockstep {
	air := testkit.NewLockstep(b, runtimeDir, channel.Config{Users: beaconUsers, Traffic: beacon, Seed: uint64(number)})
	air.Radio.Name, air.Radio.CommonSlots, air.Radio.Sources = fmt.Sprint("beacon", number, "."), true, true
	return air
}

// BenchmarkRoundTripForecasting has one radio, which follows its grants under the beacon.
func BenchmarkRoundTripForecasting(b *testing.B) {
	air, err := channel.New(channel.Config{Users: 1, Traffic: beacon})
	check(b, err)
	allowed, outcomes := make([]bool, 1), make([]histories.Outcome, 1)
	daemon, echo := startPeers(b, testkit.StartDaemon(b, "#"), true)
	daemon.radio = func(_ uint64, grant []byte) byte {
		allowed[0] = transmits(grant)
		air.Step(allowed, outcomes)
		return byte(outcomes[0])
	}
	for ; air.Result().Ps < forecastPs && daemon.slot < learningSlots; daemon.timeRound(b, judgedSlots) {
		air.ResetTally()
	}
	air.ResetTally()
	timed := timeBoth(b, daemon, echo, rounds, tripsInRound)
	requireForecast(b, air.Result().Ps)
	ratioAtMost("rtt_p50_ratio_forecast", timed, 0.5, 1.5)
	recordRatio("rtt_p99_ratio_forecast", timed, 0.99)
}

// BenchmarkMemoryForecasting plays many channels in turn, until the radios of every one follow a forecast.
func BenchmarkMemoryForecasting(b *testing.B) {
	const turn = 100 // slots, so that no radio goes long without a report
	d := testkit.StartDaemon(b, "#")
	channels := make([]*testkit.Lockstep, length(1000)/beaconUsers)
	for i := range channels {
		channels[i] = newBeaconChannel(b, d.RuntimeDir, i)
		channels[i].Radio.Slot = 100 * time.Millisecond // for a lease that outlasts the others' turns
	}
	var worstPs, peakMB float64
	for worstPs < forecastPs && channels[0].Slot < learningSlots {
		for range judgedSlots / turn {
			for _, air := range channels {
				air.Play(turn)
			}
			peakMB = max(peakMB, d.ResidentMB())
		}
		worstPs = 1
		for _, air := range channels {
			worstPs = min(worstPs, air.Result().Ps)
			air.ResetTally()
		}
	}
	requireForecast(b, worstPs)
	radios := len(d.Status().Radios)
	atMost("rss_mb_1000_forecast", max(peakMB, d.ResidentMB()), 150, "the peak for %d radios, which all forecast by slot %d", radios, channels[0].Slot)
}
