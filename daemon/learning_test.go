package daemon_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/statefile"
	"slotgate/internal/testrig/testkit"
)

func medianNHat(d *testkit.Daemon) float64 {
	var estimates []float64
	for _, radio := range d.Status().Radios {
		estimates = append(estimates, float64(radio.NHat.Value))
	}
	slices.Sort(estimates)
	return estimates[len(estimates)/2]
}

func TestNHatFollowsRadiosThatJoinAndSurvivesARestart(t *testing.T) {
	t.Parallel()
	d := testkit.StartSeededDaemon(t, "log.level = 'debug'", 1)
	config := usual(4)
	config.Changes = []channel.Change{{Slot: 200_000, Users: 30}}
	air := testkit.NewLockstep(t, d.RuntimeDir, config)

	air.Play(199_000)
	if n := medianNHat(d); n < 2 || n > 6 {
		t.Errorf("N̂ is %g with 4 radios", n)
	}
	air.Play(201_000)
	learned := medianNHat(d)
	if learned < 21 || learned > 42 {
		t.Errorf("N̂ is %g with 30 radios", learned)
	}
	logged(t, d, "policy recomputed", "cause=users", " n_hat=", "old_n_hat=")
	t.Logf("N̂ is %g with 30 radios", learned)

	d.Stop()
	d.Start()
	air.Play(64)
	logged(t, d, "step29", "attached", "warm=true")
	if n := medianNHat(d); n < 0.8*learned || n > 1.25*learned {
		t.Errorf("N̂ is %g after a restart, and was %g", n, learned)
	}
}

func TestADamagedStateFileMeansAColdStart(t *testing.T) {
	t.Parallel()
	d := testkit.NewDaemon(t, "")
	if err := os.MkdirAll(d.StateDir, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(d.StateDir, statefile.Name), []byte(`{"version": 1, "rad`), 0o600); err != nil {
		t.Fatal(err)
	}
	d.Start()
	testkit.NewLockstep(t, d.RuntimeDir, usual(1)).Play(100)
	logged(t, d, statefile.Name, "damaged")
	logged(t, d, "step0", "attached", "warm=false")
}

func TestAWrongDeclarationIsWarnedOfAndTightened(t *testing.T) {
	t.Parallel()
	d := testkit.StartSeededDaemon(t, "users = 10\nprimary.t_pac = 200\nprimary.t_int = 400\n", 1)
	air := testkit.NewLockstep(t, d.RuntimeDir, channel.Config{Users: 10, Traffic: channel.Traffic{TPac: 20, TInt: 100}, Seed: 1})
	air.Play(100_000)
	logged(t, d, "primary.t_pac is set to 200 but looks like")
	logged(t, d, "policy is tightened", "live_p_c=")
	air.ResetTally()
	air.Play(200_000)
	if got := air.Result(); got.Pc > 0.02+2.5*got.CI95.Pc {
		t.Errorf("P_c is %.4f ± %.4f after tightening", got.Pc, got.CI95.Pc)
	}
}
