package daemon_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"slotgate/configs"
	"slotgate/daemon"
	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const declared = "users = 10\nprimary.t_pac = 50\nprimary.t_int = 100\n"

func usual(users int) channel.Config {
	return channel.Config{Users: users, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: 1}
}

func logged(t *testing.T, d *testkit.Daemon, parts ...string) {
	t.Helper()
	testkit.Eventually(t, "the log has a line with "+strings.Join(parts, ", "), func() bool {
		for line := range strings.Lines(d.Stderr.String()) {
			found := true
			for _, part := range parts {
				found = found && strings.Contains(line, part)
			}
			if found {
				return true
			}
		}
		return false
	})
}

// awaitPolicies plays until every radio has its first policy, and starts the count afresh.
func awaitPolicies(t *testing.T, d *testkit.Daemon, air *testkit.Lockstep) {
	t.Helper()
	testkit.Eventually(t, "every radio has a policy", func() bool {
		air.Play(64)
		radios := d.Status().Radios
		for _, radio := range radios {
			if radio.Policy == nil {
				return false
			}
		}
		return len(radios) == air.Present()
	})
	air.Play(64)
	air.ResetTally()
}

// The daemon seeds its draws from the system, so the bounds are 5 standard errors.
func TestRadiosAchieveThePrediction(t *testing.T) {
	d := testkit.StartDaemon(t, declared)
	air := testkit.NewLockstep(t, d.RuntimeDir, usual(10))
	awaitPolicies(t, d, air)
	air.Play(200_000)

	got, want := air.Result(), d.Status().Radios[0].Predicted
	if math.Abs(got.Ps-want.Ps) > 2.5*got.CI95.Ps || math.Abs(got.TCol-want.TCol) > 2.5*got.CI95.TCol {
		t.Errorf("measured %+v ± %+v, predicted %+v", got.Metrics, got.CI95, want)
	}
	if got.MaxCollisions > configs.DefaultP2 || got.Jain < 0.98 {
		t.Errorf("up to %d collisions in a burst, and Jain's index %.3f", got.MaxCollisions, got.Jain)
	}
}

func TestStatusCountsWhatTheRadioSaw(t *testing.T) {
	d := testkit.StartDaemon(t, declared)
	air := testkit.NewLockstep(t, d.RuntimeDir, usual(1))
	var counts [4]uint64
	var seen status.Timeline
	for range 1000 {
		air.Play(1)
		counts[air.Outcomes[0]]++
		seen = append(seen, air.Outcomes[0])
	}
	air.Flush()
	want := status.Slots{Idle: counts[0], Busy: counts[1], Success: counts[2], Failure: counts[3]}
	testkit.Eventually(t, "the counts agree", func() bool { return d.Status().Radios[0].Slots == want })
	if got := d.Status().Radios[0].Timeline; len(got) < 64 || !slices.Equal(got, seen[len(seen)-len(got):]) {
		t.Errorf("the timeline is %v", got)
	}
}

func TestARadioMayHaveItsOwnSettings(t *testing.T) {
	d := testkit.StartDaemon(t, declared+"[radios.step1]\ntheta = 0.02\n")
	air := testkit.NewLockstep(t, d.RuntimeDir, usual(2))
	awaitPolicies(t, d, air)
	air.Play(100_000)
	radios, shares := d.Status().Radios, air.Result().Shares
	if radios[0].Policy.Theta != 0.1 || radios[1].Policy.Theta != 0.02 || shares[1] < 1.5*shares[0] {
		t.Errorf("policies %+v and %+v gave shares %v", radios[0].Policy, radios[1].Policy, shares)
	}
}

func TestTheJournalGetsSummaries(t *testing.T) {
	d := testkit.StartDaemon(t, declared+"log.summary = '1s'\n")
	d.Emulate("--users", "2", "--slot", "5ms")
	logged(t, d, "emu1", "attached", "slot=5ms")
	logged(t, d, "emu1", "summary", "successes=", "n_hat=10")
}

func TestSIGTERMStopsItCleanly(t *testing.T) {
	d := testkit.StartDaemon(t, declared)
	testkit.NewLockstep(t, d.RuntimeDir, usual(1)).Play(100)
	d.Signal(syscall.SIGHUP)
	logged(t, d, "configuration reloaded")
	d.Stop()
	logged(t, d, "step0", "detached, as the daemon is stopping")
	if left, _ := filepath.Glob(filepath.Join(d.RuntimeDir, "*")); len(left) != 1 || filepath.Base(left[0]) != "lock" {
		t.Errorf("it left %v", left)
	}
}

// runHere runs a daemon in this process, where the race detector and the leak check can see it.
func runHere(t *testing.T, reload <-chan os.Signal, load func(*configs.Config)) (runtimeDir string) {
	t.Helper()
	dir := t.TempDir()
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() {
		done <- daemon.Run(ctx, daemon.Options{Reload: reload, Stderr: log, Load: func() (configs.Config, error) {
			config := configs.Default()
			config.RuntimeDir, config.StateDir = dir, dir
			load(&config)
			return config, nil
		}})
	}()
	t.Cleanup(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
		_ = log.Close()
	})
	return dir
}

func TestServingASlotAllocatesNothing(t *testing.T) {
	dir := runHere(t, nil, func(c *configs.Config) { c.Users, c.TPac, c.TInt = 10, 50, 100 })
	air := testkit.NewLockstep(t, dir, usual(10))
	air.Play(10_000)
	// This counts both ends and rounds down, which leaves out the daemon's once-a-second work.
	if allocs := testing.AllocsPerRun(2000, func() { air.Play(32) }); allocs != 0 {
		t.Errorf("%g allocations for each exchange", allocs)
	}
}
