package daemon_test

import (
	"errors"
	"fmt"
	"math"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/configs"
	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
	"slotgate/policy"
)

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
	d.WriteConfig("")
	if _, err := status.Reload(t.Context(), d.RuntimeDir); err == nil || !strings.Contains(err.Error(), "has become empty") {
		t.Errorf("an emptied file gave %v", err)
	}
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
	wantMetricsAt(t, taken.Addr().String())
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

func TestAReloadDoesNotTakeAnEarlierOnesResult(t *testing.T) {
	reload, reading := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(reload, syscall.SIGHUP)
	defer signal.Stop(reload)
	loads := 0
	dir := runHere(t, reload, func(config *configs.Config) {
		switch loads++; loads {
		case 2: // still reading when the next is asked for
			close(reading)
			testkit.Eventually(t, "another reload is asked for", func() bool { return len(reload) > 0 })
		case 3:
			time.Sleep(200 * time.Millisecond)
			config.MetricsListen = "127.0.0.1:no port"
		}
	})
	reload <- syscall.SIGHUP
	<-reading
	if _, err := status.Reload(t.Context(), dir); err == nil || !strings.Contains(err.Error(), "reload refused") {
		t.Errorf("got %v", err)
	}
}

func TestAReloadKeepsTheOldMetricsPortIfTheNewOneIsTaken(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	_, port, _ := net.SplitHostPort(taken.Addr().String())
	// The daemon holds the same port on one address, and another port on a second.
	for _, old := range []string{"127.0.0.3:" + port, fmt.Sprintf("127.3.%d.%d:19494", os.Getpid()/250%250, 1+os.Getpid()%250)} {
		d := testkit.StartDaemon(t, "metrics.listen = '"+old+"'\n")
		d.WriteConfig("metrics.listen = '" + taken.Addr().String() + "'\n")
		if _, err := status.Reload(t.Context(), d.RuntimeDir); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("with the port taken: %v", err)
		}
		wantMetricsAt(t, old)
	}
}

func wantMetricsAt(t *testing.T, address string) {
	t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + address + "/metrics")
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("scraping: %v, %v", response, err)
	}
	_ = response.Body.Close()
}

func TestWhatTheConfigDoesNotReachIsListed(t *testing.T) {
	t.Parallel()
	d := testkit.NewDaemon(t, declared+"radios.emu0.theta = 0.2\nradios.eum1.theta = 0.2\n")
	skipped := filepath.Join(filepath.Dir(d.ConfigFile), "conf.d", "limits.toml.bak")
	if err := errors.Join(os.Mkdir(filepath.Dir(skipped), 0o755), os.WriteFile(skipped, []byte("eta = 0.01"), 0o644)); err != nil {
		t.Fatal(err)
	}
	d.Start()
	d.Emulate("--users", "2", "--slot", "10ms", "--lookahead", "1000")
	logged(t, d, "ready for radios", skipped)
	logged(t, d, "no attached radio matches [radios.eum1]")
	if s := d.Status(); !slices.Equal(s.UnmatchedSections, []string{"eum1"}) || !slices.Equal(s.SkippedFiles, []string{skipped}) {
		t.Errorf("unmatched %q, skipped %q", s.UnmatchedSections, s.SkippedFiles)
	}
}
