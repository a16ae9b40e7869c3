//go:build bench

package bench

import (
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"slotgate/configs"
	"slotgate/daemon"
	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/testkit"
)

// allocationsUnder counts the objects allocated so far below a function, by the chain of calls from it.
func allocationsUnder(function string) (byChain map[string]int64, total int64) {
	runtime.GC()
	runtime.GC() // the profile is two collections behind
	records := make([]runtime.MemProfileRecord, 100_000)
	n, _ := runtime.MemProfile(records, true)
	byChain = map[string]int64{}
	for _, r := range records[:n] {
		chain := ""
		for frames, more := runtime.CallersFrames(r.Stack()), true; more; {
			var frame runtime.Frame
			if frame, more = frames.Next(); strings.HasSuffix(frame.Function, function) {
				byChain[chain] += r.AllocObjects
				total += r.AllocObjects
				break
			}
			chain = " > " + path.Base(frame.Function) + chain
		}
	}
	return byChain, total
}

// BenchmarkAllocations has a driver of the first release, with all estimators at work.
func BenchmarkAllocations(b *testing.B) {
	countAllocations(b, "allocs_per_slot", func(runtimeDir string) *testkit.Lockstep {
		return testkit.NewLockstep(b, runtimeDir, channel.Config{Users: 10, Traffic: channel.Traffic{TPac: 50, TInt: 100}})
	})
}

// BenchmarkAllocationsForecasting counts while the radios find the timetable, and while they follow it.
func BenchmarkAllocationsForecasting(b *testing.B) {
	air := countAllocations(b, "allocs_per_slot_forecast", func(runtimeDir string) *testkit.Lockstep {
		return newBeaconChannel(b, runtimeDir, 0)
	})
	requireForecast(b, air.Result().Ps)
}

// countAllocations profiles every allocation of a daemon in this process.
func countAllocations(b *testing.B, key string, newChannel func(runtimeDir string) *testkit.Lockstep) *testkit.Lockstep {
	const slotPath = "(*slotPath).serveLink"
	slots := length(200_000)
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1

	config := configs.Default()
	config.RuntimeDir, config.StateDir = b.TempDir(), b.TempDir()
	log, err := os.Create(filepath.Join(config.StateDir, "log"))
	check(b, err)
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() {
		_ = daemon.Run(ctx, daemon.Options{Stderr: log, NoKernel: true, Load: func() (configs.Config, error) { return config, nil }})
	})

	air := newChannel(config.RuntimeDir)
	air.Play(1000)
	before, attaching := allocationsUnder(slotPath)
	if attaching == 0 {
		b.Fatal("the profile does not see " + slotPath)
	}
	for range slots {
		air.Play(1)
		air.Flush()
	}
	after, _ := allocationsUnder(slotPath)
	var serving, waits int64
	for chain, count := range after {
		switch count -= before[chain]; {
		case count == 0:
		case strings.Contains(chain, "runtime.acquireSudog"): // made at a first wait for a lock, then reused
			waits += count
		default:
			serving += count
			fmt.Printf("\n%d allocated in %s%s\n", count, slotPath, chain)
		}
	}
	radioSlots := air.Present() * slots
	atMost(key, float64(serving)/float64(radioSlots), 0,
		"%d in %d radio-slots, beside %d of the runtime's lock records; attaching took %d", serving, radioSlots, waits, attaching)
	return air
}
