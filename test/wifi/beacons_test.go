//go:build wifi

package wifi

import (
	"fmt"
	"testing"
)

const (
	beaconEta = 0.02
	// beaconFrames are sent in a slot. Frames are dear to emulate, and the ratio is the same.
	beaconFrames = 2
	beaconSlots  = 800
)

// testBeacons has a primary that sends only beacons, every 204.8 ms, and daemons that are told nothing of it.
func testBeacons(t *testing.T) {
	radios[2].stop(t)
	radios[0].restartWith(t, fmt.Sprint("--max-frames ", beaconFrames))
	off, auto := shareUnderBeacons(t, "off"), shareUnderBeacons(t, "auto")
	t.Logf("goodput is %.3f of a radio's with every slot, and %.3f with no forecast", auto, off)
	// With no forecast a radio may get nothing in so short a run, and gets about η at best.
	if auto < 5*max(off, beaconEta) {
		t.Error("want 5 times the goodput with no forecast, and 5 times η")
	}
}

// shareUnderBeacons starts the daemons cold, and returns goodput as a share of that with every slot. It is measured once
// the forecast has opened the channel, which as a rule takes 500 slots.
func shareUnderBeacons(t *testing.T, forecast string) (share float64) {
	t.Run(forecast, func(t *testing.T) {
		reconfigure(t, fmt.Sprintf("eta = %v\nforecast = %q\n", beaconEta, forecast))
		m := startMedium(t, 0, "--primary", "beacons", "--t-pac", "0.2", "--t-int", "10.24")
		radios[0].offerLoad(t, beaconFrames, largeBatches)
		everySlot := beaconFrames * fullDatagram * 8 / 1e6 / slot.Seconds()
		measure := func(slots int) float64 { return radios[1].goodput(t, slots) / everySlot }
		open := forecast == "off"
		for waited := 0; !open && waited < 10_000; waited += 100 {
			open = measure(100) >= 0.3
		}
		if open {
			share = measure(beaconSlots)
		}
		got, _ := m.stop(t)
		t.Logf("forecast %s: share %.3f after %d slots, with %d collisions in %d attempts", forecast, share, got.Slots, got.Collisions, got.Attempts)
		if forecast == "auto" && !got.Within(beaconEta) {
			t.Error("want P_c within η")
		}
	})
	return share
}
