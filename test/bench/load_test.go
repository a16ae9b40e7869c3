//go:build bench

package bench

import (
	"strconv"
	"testing"
	"time"

	"slotgate/internal/lab/emulator"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

func emulate(b *testing.B, args ...string) (result emulator.Result) {
	d := testkit.StartDaemon(b, "#")
	defer d.Stop()
	d.Emulate(append(args, "--json")...).Decode(&result)
	return result
}

func BenchmarkLateShare(b *testing.B) {
	run := func(args ...string) emulator.Result {
		return emulate(b, append([]string{"--users", "10", "--slot", "100us", "--duration", length(30 * time.Second).String()}, args...)...)
	}
	const detail = "%d of %d radio-slots at look-ahead %d; the emulator overslept %d slots"
	r := run()
	atMost("late_share_100us", r.LateShare(), 0.0001, detail, r.Late, r.RadioSlots, r.Lookahead, r.Overruns)
	figures["emulator_overruns_100us"] = float64(r.Overruns)
	r = run("--lookahead", "1")
	record("late_share_100us_lookahead_1", r.LateShare(), detail, r.Late, r.RadioSlots, r.Lookahead, r.Overruns)
	r = run("--per-link", "1")
	record("late_share_100us_own_links", r.LateShare(), detail, r.Late, r.RadioSlots, r.Lookahead, r.Overruns)
}

// cost returns the daemon's CPU time for each radio-slot, and its resident memory, under 10 ms slots.
func cost(b *testing.B, config string, radios, perLink int) (microseconds, residentMB float64) {
	d := testkit.StartDaemon(b, config)
	defer d.Stop()
	e := d.Emulate("--users", strconv.Itoa(radios), "--per-link", strconv.Itoa(perLink), "--slot", "10ms")
	defer e.Stop()
	time.Sleep(2 * time.Second) // polling the status instead would add to the memory measured
	before, cpu := d.Status().Radios, d.CPU()
	time.Sleep(length(10 * time.Second))
	cpu = d.CPU() - cpu
	return float64(cpu) / 1e3 / float64(slotsBetween(b, radios, before, d.Status().Radios)), d.ResidentMB()
}

// slotsBetween fails if a radio has attached anew, which starts its count again.
func slotsBetween(b *testing.B, radios int, before, after []status.Radio) (slots uint64) {
	if len(before) != radios || len(after) != radios {
		b.Fatalf("%d and then %d of %d radios were attached: the host is too busy", len(before), len(after), radios)
	}
	for i, radio := range after {
		if radio.Slots.Total() <= before[i].Slots.Total() {
			b.Fatalf("%s stalled or attached anew: the host is too busy", radio.Name)
		}
		slots += radio.Slots.Total() - before[i].Slots.Total()
	}
	return slots
}

// BenchmarkScale gives each radio a link of its own, the dearest way, and then lets them share links.
func BenchmarkScale(b *testing.B) {
	const detail = "%.2f µs of CPU for a radio-slot at 1,000 radios, %.2f µs at 10"
	few, fewMB := cost(b, "#", 10, 1)
	atMost("rss_mb_10", fewMB, 25, "10 radios")
	many, manyMB := cost(b, "#", 1000, 1)
	atMost("cost_ratio_1000", many/few, 1.5, detail, many, few)
	atMost("rss_mb_1000_forecast_auto", manyMB, 150, "1,000 radios, each with a forecaster that finds nothing")
	_, manyMB = cost(b, `forecast = "off"`, 1000, 1)
	atMost("rss_mb_1000", manyMB, 80, "1,000 radios with no forecaster")
	few, _ = cost(b, "#", 10, 10)
	many, _ = cost(b, "#", 1000, 10)
	record("cost_ratio_1000_shared_links", many/few, detail, many, few)
}

func BenchmarkIdle(b *testing.B) {
	span := length(10 * time.Second)
	d := testkit.StartDaemon(b, "#")
	d.Emulate("--duration", "100ms").Wait()
	time.Sleep(length(35 * time.Second)) // for the link to close and the state to be saved
	cpu := d.CPU()
	time.Sleep(span)
	cpu = d.CPU() - cpu
	record("idle_cpu_share", cpu.Seconds()/span.Seconds(), "%v of CPU in %v after the last radio left; %.1f MB resident", cpu, span, d.ResidentMB())
}
