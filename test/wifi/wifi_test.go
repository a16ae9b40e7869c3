//go:build wifi

// Package wifi tests the installed units on the real mac80211 stack, with
// simulated cards in network namespaces of their own.
//
// The test binary copies itself into a VM and runs the steps there. The guest's
// clock counts instructions, so a busy host slows the test but cannot upset a slot.
package wifi

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/vmrig"
)

const (
	guestVariable = "SLOTGATE_TEST_IN_GUEST"
	guestBinary   = "/root/wifi.test"
)

type step struct {
	name string
	run  func(*testing.T)
}

// Each step starts from, and leaves, radios that are in service on a perfect channel.
// The two guests run side by side, and have about as much to do.
var steps = map[vmrig.Kernel][]step{
	vmrig.Linux61: {
		{"traffic", testTraffic},
		{"saturated", testSaturated},
		{"fixed-grants", testFixedGrants},
		{"stalls", testStalls},
		{"daemon-stops", testDaemonStops},
	},
	vmrig.Linux612: {
		{"doctor", testDoctor},
		{"sandbox", testSandbox},
		{"receive-only", testReceiveOnly},
		{"vanished-peer", testVanishedPeer},
		{"card-faults", testCardFaults},
		{"regulatory", testRegulatory},
		{"restore", testRestore},
		{"clock", testClock},
		{"module-reload", testModuleReload},
	},
}

func TestMain(m *testing.M) {
	if period := os.Getenv(granterVariable); period != "" {
		fmt.Fprintln(os.Stderr, runGranter(period))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

func TestWifi(t *testing.T) {
	if kernel := vmrig.Kernel(os.Getenv(guestVariable)); kernel != "" {
		t.Run(string(kernel), func(t *testing.T) { runSteps(t, kernel) })
		return
	}
	deb := vmrig.BuildPackage(t, "deb-slotgate", "ARCH=amd64")
	for _, kernel := range vmrig.Kernels {
		t.Run(string(kernel), func(t *testing.T) {
			t.Parallel()
			runInGuest(t, kernel, deb)
		})
	}
}

func runInGuest(t *testing.T, kernel vmrig.Kernel, deb string) {
	self, err := os.Executable()
	must(t, err)
	// Idle time is skipped. A steady tick keeps minutes from passing while the guest waits for its disk.
	vm := vmrig.Boot(t, vmrig.Options{Kernel: kernel, CountInstructions: true, KernelArgs: "nohz=off", Timeout: 10 * time.Minute})
	vm.CopyIn(t, self, guestBinary)
	vm.CopyIn(t, "../../docs/wifi.md", guestGuide)
	vm.InstallDeb(t, deb)
	process := vm.Start(t, fmt.Sprintf("%s=%s %s -slot %v -test.v -test.run %s 2>&1",
		guestVariable, kernel, guestBinary, slot, vmrig.Quote(flag.Lookup("test.run").Value.String())))
	if code := follow(t, process, string(kernel)); code != 0 {
		t.Errorf("the steps in the guest ended with status %d", code)
	}
}

// follow shows a process's lines as they come, with the seconds that have passed on the host.
func follow(t *testing.T, process *vmrig.Process, name string) (code int) {
	for start, shown := time.Now(), 0; ; time.Sleep(2 * time.Second) {
		result := process.Output(t)
		for line := range strings.Lines(result.Stdout[shown:]) {
			if strings.HasSuffix(line, "\n") {
				shown += len(line)
				fmt.Fprintf(t.Output(), "%-4s %3.0f s | %s", name, time.Since(start).Seconds(), line)
			}
		}
		if result.Code != -1 {
			return result.Code
		}
	}
}

func runSteps(t *testing.T, kernel vmrig.Kernel) {
	if kernel == vmrig.Linux612 {
		t.Run("guide", testGuide) // needs a host with no cards, and this guest has the time
	}
	setUpRadios(t)
	for _, step := range steps[kernel] {
		before := len(journal.String())
		if !t.Run(step.name, step.run) {
			t.Logf("the adapters logged:\n%s", journal.String()[before:])
		}
	}
	if warnings := sh(t, "dmesg | grep -A20 -E 'WARNING:|BUG:' || true"); warnings != "" {
		t.Errorf("the kernel complained:\n%s", warnings)
	}
}
