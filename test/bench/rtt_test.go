//go:build bench

package bench

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/testrig/testkit"
)

// A round must outlast the scheduler's settling. In short ones it often keeps the echo on its
// caller's core and the daemon on another, and the ratio measures that placement.
const (
	rounds, tripsInRound           = 9, 50_000
	shortRounds, tripsInShortRound = 101, 1000
)

// round holds each peer's round trips, shortest first.
type round struct{ daemon, echo []time.Duration }

// timeBoth alternates the peers, so that both meet the same host.
func timeBoth(b *testing.B, daemon, echo *peer, rounds, trips int) (timed []round) {
	runtime.LockOSThread() // never undone, so that a pinned thread ends with the benchmark
	for range rounds {
		timed = append(timed, round{daemon.timeRound(b, length(trips)), echo.timeRound(b, length(trips))})
	}
	return timed
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// compare returns the ratio of a quantile in the typical round, and describes its range over all rounds.
func compare(key string, timed []round, quantile float64) (typical float64, detail string) {
	var ours, bare, ratios []float64
	for i, r := range timed {
		at := int(quantile * float64(len(r.daemon)))
		ours, bare = append(ours, float64(r.daemon[at])/1e3), append(bare, float64(r.echo[at])/1e3)
		ratios = append(ratios, ours[i]/bare[i])
	}
	figures[key+"_min"], figures[key+"_max"] = slices.Min(ratios), slices.Max(ratios)
	figures[key+"_daemon_us"], figures[key+"_echo_us"] = median(ours), median(bare)
	return median(ratios), fmt.Sprintf("%.2f to %.2f over %d rounds of %d; daemon %.1f µs, bare echo %.1f µs",
		slices.Min(ratios), slices.Max(ratios), len(timed), len(timed[0].daemon), median(ours), median(bare))
}

func ratioAtMost(key string, timed []round, quantile, target float64) {
	typical, detail := compare(key, timed, quantile)
	atMost(key, typical, target, "%s", detail)
}

func recordRatio(key string, timed []round, quantile float64) {
	typical, detail := compare(key, timed, quantile)
	record(key, typical, "%s", detail)
}

func BenchmarkRoundTrip(b *testing.B) {
	daemon, echo := startPeers(b, testkit.StartDaemon(b, "#"), false)
	timed := timeBoth(b, daemon, echo, rounds, tripsInRound)
	ratioAtMost("rtt_p50_ratio", timed, 0.5, 1.3)
	ratioAtMost("rtt_p99_ratio", timed, 0.99, 2)
	recordRatio("rtt_p50_ratio_short_rounds", timeBoth(b, daemon, echo, shortRounds, tripsInShortRound), 0.5)
}

func pin(b *testing.B, cpu int, threads ...int) {
	var set unix.CPUSet
	set.Set(cpu)
	for _, thread := range threads {
		check(b, unix.SchedSetaffinity(thread, &set))
	}
}

func threadsOf(pid int) (threads []int) {
	paths, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*", pid))
	for _, path := range paths {
		thread, _ := strconv.Atoi(filepath.Base(path))
		threads = append(threads, thread)
	}
	return threads
}

func BenchmarkRoundTripPinned(b *testing.B) {
	for core, name := range []string{"one_core", "two_cores"} {
		b.Run(name, func(b *testing.B) {
			daemon, echo := startPeers(b, testkit.StartDaemon(b, "#"), false)
			runtime.LockOSThread()
			pin(b, 0, 0)
			pin(b, core, slices.Concat(threadsOf(daemon.pid), threadsOf(echo.pid))...)
			recordRatio("rtt_p50_ratio_"+name, timeBoth(b, daemon, echo, rounds, tripsInRound), 0.5)
		})
	}
}

// With a second link, the daemon waits in epoll instead of the one socket.
func BenchmarkRoundTripAmongLinks(b *testing.B) {
	d := testkit.StartDaemon(b, "#")
	d.Emulate("--users", "1", "--slot", "1s")
	testkit.Eventually(b, "the other link is in use", func() bool { return len(d.Status().Radios) == 1 })
	daemon, echo := startPeers(b, d, false)
	recordRatio("rtt_p50_ratio_two_links", timeBoth(b, daemon, echo, rounds, tripsInRound), 0.5)
	if len(d.Status().Radios) != 2 {
		b.Error("the other radio has left, so the daemon had only one link")
	}
}
