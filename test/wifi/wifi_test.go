//go:build wifi

// Package wifi tests the installed units on the real mac80211 stack, with
// simulated cards in network namespaces of their own.
//
// The test binary copies itself into a VM and runs the steps there. The guest's
// clock counts instructions, so a busy host slows the test but cannot upset a slot.
package wifi

import (
	"fmt"
	"os"
	"sync"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/testrig/vmrig"
)

type step struct {
	name string
	run  func(*testing.T)
}

// plan is one guest's work. Each step starts from, and leaves, radios that are in service on a perfect channel.
type plan struct {
	channel int
	onset   float64 // how far into a slot the primary's bursts start
	bare    []step  // these need a host with no cards
	steps   []step
}

// The guests run side by side, and have about as much to do.
func plans() map[vmrig.Kernel]plan {
	return map[vmrig.Kernel]plan{
		vmrig.Linux61: {6, 0, nil, []step{
			{"released-peer", testReleasedPeer}, {"wireguard", testWireGuard}, {"ungated", testUngated}, {"fixed-grants", testFixedGrants},
			{"stalls", testStalls}, {"daemon-stops", testDaemonStops}, {"receive-only", testReceiveOnly}, {"vanished-peer", testVanishedPeer},
		}},
		vmrig.Linux612: {6, 0.5, []step{{"guide", testGuide}}, []step{
			{"doctor", testDoctor}, {"sandbox", testSandbox}, {"card-faults", testCardFaults}, {"regulatory", testRegulatory},
			{"restore", testRestore}, {"clock", testClock}, {"module-reload", testModuleReload},
		}},
		vmrig.LinuxNewest: {36, 0.3, nil, []step{{"beacons", testBeacons}}},
	}
}

// here is the plan of the guest that this process runs in.
var here plan

func TestMain(m *testing.M) {
	if period := os.Getenv(granterVariable); period != "" {
		fmt.Fprintln(os.Stderr, runGranter(period))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

func TestWifi(t *testing.T) {
	if kernel := vmrig.Kernel(os.Getenv(guestVariable)); kernel != "" {
		t.Run(string(kernel), func(t *testing.T) { runPlan(t, plans()[kernel]) })
		return
	}
	deb := buildPackage(t)
	var shared sync.Map
	t.Cleanup(func() { checkPooled(t, &shared) })
	for _, kernel := range vmrig.AllKernels {
		t.Run(string(kernel), func(t *testing.T) {
			t.Parallel()
			vm := boot(t, kernel, deb)
			if kernel == vmrig.Linux61 {
				vm.CopyIn(t, buildRelease(t), guestRelease)
			}
			runInGuest(t, vm, kernel)
			if saved := vm.Run(t, "cat "+guestSharing); saved.Code == 0 {
				shared.Store(kernel, decode[channel.Result](t, saved.Stdout))
			}
		})
	}
}

func runPlan(t *testing.T, p plan) {
	here = p
	for _, step := range append([]step{{"tuning", testTuning}}, p.bare...) {
		t.Run(step.name, step.run)
	}
	setUpRadios(t)
	for _, step := range append([]step{{"traffic", testTraffic}, {"sharing", testSharing}}, p.steps...) {
		before := len(journal.String())
		if !t.Run(step.name, step.run) {
			t.Logf("the adapters logged:\n%s", journal.String()[before:])
		}
	}
	if warnings := sh(t, "dmesg | grep -A20 -E 'WARNING:|BUG:' || true"); warnings != "" {
		t.Errorf("the kernel complained:\n%s", warnings)
	}
}
