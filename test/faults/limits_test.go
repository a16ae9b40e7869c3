//go:build faults

package faults

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"slotgate/internal/lab/emulator"
	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

func TestSlotNumbersJumpOrRestart(t *testing.T) {
	t.Parallel()
	d := testkit.StartSeededDaemon(t, config, 1)
	ch := testkit.NewLockstep(t, d.RuntimeDir, seededAir)
	var rows []row
	play := func(slots int) {
		for range slots {
			played := row{holder: emulator.HolderName(ch.Play(1).Holder)}
			for _, outcome := range ch.Outcomes {
				played.radios += outcome.String()[:1]
			}
			rows = append(rows, played)
		}
	}
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 200 {
		play(100 + random.IntN(100))
		ch.Slot = []uint64{ch.Slot + 1, ch.Slot + 1<<random.IntN(50), 0, ch.Slot - 2 - random.Uint64N(98)}[round%4]
		if play(1); rows[len(rows)-1].anySent() {
			t.Fatalf("round %d: a radio sent in the first slot after a jump", round)
		}
	}
	play(20_000)
	if found := breaches(rows); len(found) > 0 {
		t.Errorf("%d breaches, the first in %s", len(found), found[0])
	}
	if got := usedShare(rows[len(rows)-20_000:]); got < 0.9*predictedPs(t) {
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
