package daemon_test

import (
	"context"
	"math"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"slotgate/configs"
	"slotgate/daemon"
	"slotgate/internal/channel"
	"slotgate/internal/status"
	"slotgate/internal/testkit"
	"slotgate/policy"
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

func TestReloadChangesThePolicyAndABadFileDoesNot(t *testing.T) {
	d := testkit.StartDaemon(t, declared)
	air := testkit.NewLockstep(t, d.RuntimeDir, usual(10))
	awaitPolicies(t, d, air)

	d.WriteConfig("eta = 0.005\n" + declared)
	after, err := status.Reload(t.Context(), d.RuntimeDir)
	if err != nil {
		t.Fatal(err)
	}
	want, _ := policy.Solve(policy.Problem{
		Channel: policy.Channel{Users: 10, TPac: 50, TInt: 100}, Model: policy.Exact, Eta: 0.005, Theta: 0.1, P1: true, P2: 5,
	})
	if got := after.Radios[9].Policy; got.Q != want.Q || got.Eta != 0.005 {
		t.Errorf("after the reload: %+v, want q = %g", got, want.Q)
	}
	logged(t, d, "step9", "policy recomputed", "cause=settings", " eta=0.005", "old_eta=0.02")

	d.WriteConfig("eta = 2\n")
	if _, err := status.Reload(t.Context(), d.RuntimeDir); err == nil || !strings.Contains(err.Error(), "eta") {
		t.Errorf("a bad file gave %v", err)
	}
	logged(t, d, "reload refused", "eta")
	air.Play(64)
	air.ResetTally()
	air.Play(100_000)
	if got := air.Result(); math.Abs(got.Ps-want.Ps) > 2.5*got.CI95.Ps {
		t.Errorf("P_s is %.3f ± %.3f, want %.3f", got.Ps, got.CI95.Ps, want.Ps)
	}
	if log := d.Stderr.String(); strings.Contains(log, "detached") || d.Status().Radios[0].Slots.Missing != 0 {
		t.Errorf("a reload broke a session:\n%s", log)
	}
}

func TestAReloadThatCannotOpenItsMetricsPortChangesNothing(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	d := testkit.StartDaemon(t, declared)
	awaitPolicies(t, d, testkit.NewLockstep(t, d.RuntimeDir, usual(1)))
	d.WriteConfig(declared + "eta = 0.01\nmetrics.listen = '" + taken.Addr().String() + "'\n")
	if _, err := status.Reload(t.Context(), d.RuntimeDir); err == nil || d.Status().Radios[0].Policy.Eta != 0.02 {
		t.Errorf("with the port taken: %v", err)
	}

	_ = taken.Close()
	if _, err := status.Reload(t.Context(), d.RuntimeDir); err != nil {
		t.Fatal(err)
	}
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + taken.Addr().String() + "/metrics")
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("scraping: %v, %v", response, err)
	}
	_ = response.Body.Close()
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

func TestNewRulesKeepTheMemory(t *testing.T) {
	reload, loads := make(chan os.Signal), 0
	dir := runHere(t, reload, func(c *configs.Config) {
		loads++
		c.Users, c.TPac, c.TInt = 5, 5, 20
		// Bold users, and rules that change the table's size: a forgotten count would soon pass B.
		c.Fixed, c.Q, c.R, c.P1, c.P2 = true, 0.5, 0.95, loads%3 == 0, 2+loads%2
	})
	air := testkit.NewLockstep(t, dir, channel.Config{Users: 5, Traffic: channel.Traffic{TPac: 5, TInt: 20}, Seed: 1})
	for range 500 {
		air.Play(40)
		reload <- syscall.SIGHUP
	}
	if got := air.Result(); got.MaxCollisions != 3 {
		t.Errorf("up to %d collisions in one of %d bursts, with B at 2 or 3", got.MaxCollisions, got.Bursts)
	}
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
