//go:build wifi

package wifi

import (
	"math"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"
)

// testFixedGrants knows the grants without asking the radios.
func testFixedGrants(t *testing.T) {
	const period, slots = 5, 100
	saturate(t, smallBatches)
	replaceDaemons(t, period)
	time.Sleep(3 * time.Second)
	got, air := startMedium(t, slots).finish(t)
	for _, s := range air {
		if s.number%period != 0 && len(s.senders) > 0 {
			t.Errorf("%v sent in slot %d, which was not granted", s.senders, s.number)
		}
	}
	if want := len(radios) * slots / period; int(got.Frames) < want*9/10 {
		t.Errorf("%d frames were sent in %d granted slots", got.Frames, want)
	}
}

// testStalls freezes a radio at random moments. It must hold frames that it is too late for.
func testStalls(t *testing.T) {
	const period = 2
	saturate(t, smallBatches)
	replaceDaemons(t, period)
	pid := radios[0].pid(t)
	m := startMedium(t, 0, "--primary", "none")
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		// The radio outranks this process, so each stall starts when it is asleep: one between its look at the clock and its write cannot be caught.
		time.Sleep(time.Until(time.Now().Truncate(slot).Add(slot + slot*8/10)))
		must(t, syscall.Kill(pid, syscall.SIGSTOP))
		time.Sleep(time.Duration(random.Int64N(int64(3 * slot))))
		must(t, syscall.Kill(pid, syscall.SIGCONT))
		time.Sleep(slot)
	}
	got, air := m.stop(t)
	reported, held := reports(t), 0
	checkGrants(t, air, reported)
	for _, s := range air {
		if reported[radios[0]][s.number].verdict == "transmit" && !s.sent(radios[0]) {
			held++
		}
	}
	if held == 0 || got.LateFrames > 0 {
		t.Errorf("%d frames were held and %d late; want some held, and none late", held, got.LateFrames)
	}
}

func testDaemonStops(t *testing.T) {
	const lease = 8
	saturate(t, largeBatches)
	m := startMedium(t, 0, "--primary", "none")
	var stopped, restarted uint64
	m.awaitSenders(t, 0)
	t.Run("stopped", func(t *testing.T) {
		awaitLog := radios[0].logFromNow(t)
		stopDaemons(t)
		stopped = currentSlot()
		time.Sleep(2 * time.Second)
		awaitLog("the radio is silent")
		restarted = currentSlot()
	})
	m.awaitSenders(t, restarted)
	_, air := m.stop(t)
	for _, r := range radios {
		before, during, after := sentBetween(air, r, 0, stopped), sentBetween(air, r, stopped+lease, restarted), sentBetween(air, r, restarted, math.MaxUint64)
		if before == 0 || during > 0 || after == 0 {
			t.Errorf("%s sent in %d slots before, %d with no daemon, and %d after; want silence, and only then", r.iface(), before, during, after)
		}
	}
}
