//go:build wifi

package wifi

import (
	"math"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/lab/hwsim"
	"slotgate/policy"
)

const (
	saturatedSlots = 3200
	// sigmas is wide because the daemons' draws cannot be seeded.
	sigmas = 4
)

func testSaturated(t *testing.T) {
	saturate(t)
	got, air := startMedium(t, saturatedSlots).finish(t)
	reported := reports(t)
	t.Logf("%d slots, %d bursts, %d overruns, %d late frames, Jain %.3f", got.Slots, got.Bursts, got.Overruns, got.LateFrames, got.Jain)
	if got.Slots < max(3000, saturatedSlots*99/100) || got.Senders != len(radios) || got.Retriable > 0 {
		t.Errorf("want every slot played, every radio sending and no frame that allows a retry; got %+v", got)
	}
	checkGrants(t, air, reported)
	checkOutcomes(t, air, reported)
	checkDeference(t, air)
	checkMetrics(t, got)
	t.Run("every-slot-granted", func(t *testing.T) {
		replaceDaemons(t, 1)
		control, _ := startMedium(t, 150).finish(t)
		t.Logf("P_c %.4f, %.0f times that under the daemon", control.Pc, control.Pc/got.Pc)
		if control.Pc < max(10*truth.Eta, 7*got.Pc) {
			t.Error("want at least 10 times η, and 7 times the figure under the daemon")
		}
	})
}

// checkOutcomes counts "unknown", and a slot with no report, as wrong.
func checkOutcomes(t *testing.T, air []airSlot, reported map[radio]map[uint64]report) {
	for _, r := range radios {
		right := 0
		for _, s := range air {
			if reported[r][s.number].outcome == s.outcomeFor(r) {
				right++
			}
		}
		t.Logf("%s: %d of %d outcomes match the medium's record", r.iface(), right, len(air))
		if 100*right < 99*len(air) {
			t.Error("want 99% or more")
		}
	}
}

// checkDeference needs no word from the radios: the protocol grants no slot to one that has just heard the channel busy.
func checkDeference(t *testing.T, air []airSlot) {
	// Before its first whole slot, the radios heard a channel that the medium did not record.
	for i := 2; i < len(air); i++ {
		for _, r := range radios {
			if last := air[i-1]; air[i].sent(r) && last.note == "" && last.number+1 == air[i].number && last.outcomeFor(r) == "busy" {
				t.Errorf("%s sent in slot %d, right after a busy slot", r.iface(), air[i].number)
			}
		}
	}
}

func checkMetrics(t *testing.T, got hwsim.Result) {
	want, err := policy.Solve(truth)
	must(t, err)
	// The medium gives 95% intervals by batch means, which are about 2σ.
	pcSigma, psSigma := got.CI95.Pc/2, got.CI95.Ps/2
	t.Logf("P_c %.4f (σ %.4f), limit %.4f, predicted %.4f", got.Pc, pcSigma, truth.Eta, want.Pc)
	t.Logf("P_s %.4f (σ %.4f), predicted %.4f", got.Ps, psSigma, want.Ps)
	if got.Pc > truth.Eta+sigmas*pcSigma {
		t.Errorf("P_c is more than %dσ over η", sigmas)
	}
	if math.Abs(got.Ps-want.Ps) > sigmas*psSigma {
		t.Errorf("P_s is more than %dσ from the prediction", sigmas)
	}
	if pcSigma > truth.Eta/6 || psSigma > want.Ps/12 {
		t.Error("the sampling error is too large for these bounds to mean much")
	}
}

// testFixedGrants knows the grants without asking the radios.
func testFixedGrants(t *testing.T) {
	const period, slots = 5, 100
	saturate(t)
	replaceDaemons(t, period)
	time.Sleep(time.Second)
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
	saturate(t)
	replaceDaemons(t, period)
	pid := radios[0].pid(t)
	m := startMedium(t, 0, "--primary", "none")
	random := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		// Each stall starts when the radio is asleep: one between its look at the clock and its write cannot be caught.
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
	t.Logf("%d frames were held, and %d came late in their slots", held, got.LateFrames)
	if held == 0 || got.LateFrames > 0 {
		t.Error("want some held, and none late")
	}
}

func testDaemonStops(t *testing.T) {
	const lease = 8
	saturate(t)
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
		t.Logf("%s sent %d frames before, %d in the %d slots with no daemon, and %d after", r.iface(), before, during, restarted-stopped, after)
		if before == 0 || during > 0 || after == 0 {
			t.Error("want silence, and only then")
		}
	}
}
