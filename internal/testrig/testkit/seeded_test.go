package testkit

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"testing"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
)

const coinTosses = "q = 0.5\nr = 0.5\ntheta = 0.5"

// play returns what one radio heard in 1,000 slots of a channel that is always the same.
func play(t *testing.T, d *Daemon) []histories.Outcome {
	t.Helper()
	l := NewLockstep(t, d.RuntimeDir, channel.Config{Users: 1, Traffic: channel.Traffic{TPac: 2, TInt: 100}, Seed: 1})
	outcomes := make([]histories.Outcome, 1000)
	for i := range outcomes {
		l.Play(1)
		outcomes[i] = l.Outcomes[0]
	}
	return outcomes
}

// Two runs agree by chance only if hundreds of coins fall alike.
func TestAnOrdinaryBuildIgnoresTheSeed(t *testing.T) {
	run := func() []histories.Outcome {
		d := NewDaemon(t, coinTosses)
		d.Start(func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, SeedVariable+"=1") })
		return play(t, d)
	}
	if slices.Equal(run(), run()) {
		t.Error("two daemons drew alike")
	}
	if binary, err := os.ReadFile(Binary(t)); err != nil || bytes.Contains(binary, []byte(SeedVariable)) {
		t.Errorf("the binary knows the variable's name, or cannot be read: %v", err)
	}
}

func TestASeededBuildReplays(t *testing.T) {
	run := func(seed uint64) []histories.Outcome { return play(t, StartSeededDaemon(t, coinTosses, seed)) }
	first := run(1)
	if !slices.Equal(first, run(1)) {
		t.Error("one seed gave two runs")
	}
	if slices.Equal(first, run(2)) {
		t.Error("two seeds gave one run")
	}
}
