//go:build bench

package bench

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"slotgate/configs"
	"slotgate/daemon"
	"slotgate/internal/channel"
	"slotgate/internal/testkit"
)

// allocationsUnder counts the objects allocated so far below all of these functions.
func allocationsUnder(functions ...string) (count int64) {
	runtime.GC()
	runtime.GC() // the profile is two collections behind
	records := make([]runtime.MemProfileRecord, 100_000)
	n, _ := runtime.MemProfile(records, true)
	for _, r := range records[:n] {
		missing := slices.Clone(functions)
		for frames, more := runtime.CallersFrames(r.Stack()), true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			missing = slices.DeleteFunc(missing, func(name string) bool { return strings.HasSuffix(frame.Function, name) })
		}
		if len(missing) == 0 {
			count += r.AllocObjects
		}
	}
	return count
}

// BenchmarkAllocations profiles every allocation of a daemon in this process, with all estimators at work.
func BenchmarkAllocations(b *testing.B) {
	const slotPath, radios, slots = "(*slotPath).serveLink", 10, 200_000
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

	air := testkit.NewLockstep(b, config.RuntimeDir, channel.Config{Users: radios, Traffic: channel.Traffic{TPac: 50, TInt: 100}})
	air.Play(1000)
	// The runtime makes a record when a goroutine first waits for a lock, and reuses it.
	const lockRecord = "runtime.acquireSudog"
	attaching, earlierWaits := allocationsUnder(slotPath), allocationsUnder(slotPath, lockRecord)
	if attaching == 0 {
		b.Fatal("the profile does not see " + slotPath)
	}
	for range slots {
		air.Play(1)
		air.Flush()
	}
	waits := allocationsUnder(slotPath, lockRecord) - earlierWaits
	serving := allocationsUnder(slotPath) - attaching - waits
	atMost("allocs_per_slot", float64(serving)/(radios*slots), 0,
		"%d in %d radio-slots, beside %d of the runtime's lock records; attaching took %d", serving, radios*slots, waits, attaching)
}
