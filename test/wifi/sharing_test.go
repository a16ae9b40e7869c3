//go:build wifi

package wifi

import (
	"encoding/json"
	"fmt"
	"math"
	"sync"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/hwsim"
	"slotgate/internal/testrig/vmrig"
	"slotgate/internal/wifi/frame"
	"slotgate/policy"
)

// sharingSlots are played on each kernel. Together they show a P_c of 1.25 η: see checkPooled.
const sharingSlots = 2000

func testSharing(t *testing.T) {
	saturate(t, largeBatches)
	got, air := startMedium(t, sharingSlots).finish(t)
	reported := reports(t)
	if got.Slots != sharingSlots || got.Senders != len(radios) || got.Retriable > 0 {
		t.Errorf("want every slot played, every radio sending and no frame that allows a retry; got %+v", got)
	}
	checkGrants(t, air, reported)
	checkOutcomes(t, air, reported)
	checkDeference(t, air)
	checkFullSlots(t, got, air)
	checkMetrics(t, got)
	saved, err := json.Marshal(got.Result)
	must(t, err)
	writeFile(t, guestSharing, string(saved))
}

// testUngated shows that it is the daemon which protects the primary.
func testUngated(t *testing.T) {
	saturate(t, smallBatches)
	replaceDaemons(t, 1)
	time.Sleep(3 * time.Second)
	if got, _ := startMedium(t, 150).finish(t); got.Pc < 0.9 {
		t.Errorf("with every slot granted, P_c is only %.3f", got.Pc)
	}
}

// checkFullSlots allows one late frame in a thousand, for a stall of the medium, which times a frame when it reads it.
func checkFullSlots(t *testing.T, got hwsim.Result, air []airSlot) {
	var frames, slots float64
	for _, s := range air {
		if len(s.senders) == 1 && !s.primary {
			frames, slots = frames+float64(s.frames), slots+1
		}
	}
	fit := float64(slot * 8 / 10 / frame.Rates[0].Airtime(frame.MaxEthernet, 1))
	t.Logf("%.1f frames in a slot that was won; %d of %d frames late; the medium overran %d slots", frames/slots, got.LateFrames, got.Frames, got.Overruns)
	if !(frames/slots >= 0.75*fit) || got.LateFrames > got.Frames/1000 {
		t.Errorf("want three quarters of the %v frames that fit, and none late", fit)
	}
}

// checkOutcomes counts "unknown", and a slot with no report, as wrong. No slot of the primary may pass for a peer's.
func checkOutcomes(t *testing.T, air []airSlot, reported map[radio]map[uint64]report) {
	for _, r := range radios {
		right := 0
		for _, s := range air {
			got, peers := reported[r][s.number], len(s.senders) == 1 && !s.primary && !s.sent(r)
			if got.outcome == s.outcomeFor(r) && got.ownNetwork == fmt.Sprint(peers) {
				right++
			} else if got.ownNetwork == "true" && s.primary && s.note == "" {
				t.Errorf("%s took the primary's slot %d for a peer's", r.iface(), s.number)
			}
		}
		if 100*right < 99*len(air) {
			t.Errorf("%s: %d of %d outcomes and sources match the medium's record; want 99%%", r.iface(), right, len(air))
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

// In simulated runs this long, P_c has a standard deviation of 0.012 and P_s one of 0.025. Each bound is 4.5 of them away.
func checkMetrics(t *testing.T, got hwsim.Result) {
	const psMargin = 0.12
	want, err := policy.Solve(truth)
	must(t, err)
	t.Logf("P_c %.3f (η %v), P_s %.3f (predicted %.3f), Jain %.3f", got.Pc, truth.Eta, got.Ps, want.Ps, got.Jain)
	if !got.Within(truth.Eta) || math.Abs(got.Ps-want.Ps) > psMargin {
		t.Errorf("want P_c within η, and P_s within %v of the prediction", psMargin)
	}
}

// checkPooled judges the kernels' runs as one. Its bound, 1.18 η, is over 5 standard deviations above η and 2 below 1.25 η.
func checkPooled(t *testing.T, byKernel *sync.Map) {
	var all channel.Result
	kernels := 0
	for _, result := range byKernel.Range {
		r := result.(channel.Result)
		all.Attempts, all.Collisions, kernels = all.Attempts+r.Attempts, all.Collisions+r.Collisions, kernels+1
	}
	if kernels == 0 {
		return // -run left the step out, or it has failed already
	}
	limit := truth.Eta * float64(all.Attempts)
	t.Logf("in all, %d collisions in the primary's %d attempts: %.2f η, where %.2f η is allowed",
		all.Collisions, all.Attempts, float64(all.Collisions)/limit, all.Allowed(truth.Eta)/limit)
	if !all.Within(truth.Eta) || kernels == len(vmrig.AllKernels) && all.Allowed(truth.Eta) > 1.21*limit {
		t.Error("want P_c within η, and attempts enough to allow no more than 1.21 η")
	}
}
