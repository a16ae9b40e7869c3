//go:build faults

package faults

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

func TestSlotNumbersJumpOrRestart(t *testing.T) {
	t.Parallel()
	d := testkit.StartSeededDaemon(t, config, 1)
	ch := newStepped(t, d, seededAir)
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 200 {
		ch.Play(100 + random.IntN(100))
		ch.Slot = []uint64{ch.Slot + 1, ch.Slot + 1<<random.IntN(50), 0, ch.Slot - 2 - random.Uint64N(98)}[round%4]
		if ch.Play(1); ch.rows[len(ch.rows)-1].anySent() {
			t.Fatalf("round %d: a radio sent in the first slot after a jump", round)
		}
	}
	ch.Play(20_000)
	ch.checkSafety()
	if got := usedShare(ch.rows[len(ch.rows)-20_000:]); got < 0.9*predictedPs(t) {
		t.Errorf("P_s is %.3f afterwards, and %.3f was predicted", got, predictedPs(t))
	}
}

// The bystanders also ride out thousands of radios that come at once, and leave or die at once.
func TestMoreRadiosThanTheLimit(t *testing.T) {
	for _, end := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(end.String(), func(t *testing.T) { overfill(t, end) })
	}
}

func overfill(t *testing.T, end syscall.Signal) {
	d := testkit.StartDaemon(t, config)
	others := startBystander(t, d)
	many := d.Emulate("--users", strconv.Itoa(nlbridge.MaxRadios-users), "--slot", "100ms")
	testkit.Eventually(t, "the daemon is full", func() bool { return len(d.Status().Radios) == nlbridge.MaxRadios })

	extra := d.Emulate("--users", "1", "--name", "extra")
	if code := extra.Wait(); code == 0 || !strings.Contains(extra.Stderr.String(), "limit of 4096 radios") {
		t.Errorf("one radio more exited with %d: %s", code, &extra.Stderr)
	}
	if refused := d.Status().Refused["full"]; refused != 1 {
		t.Errorf("it took %d refusals to turn it away", refused)
	}
	many.Signal(end)
	testkit.Eventually(t, "they are gone", func() bool { return len(d.Status().Radios) == users })
	others.checkUndisturbed()
}
