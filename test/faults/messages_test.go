//go:build faults

package faults

import (
	"syscall"
	"testing"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

func TestHarmedMessages(t *testing.T) {
	outOfOrder := func(s status.Snapshot, _ []row) bool { return s.Refused["out_of_order"] > 0 }
	gaps := func(s status.Snapshot, _ []row) bool { return s.Radios[0].Slots.Missing > 0 }
	lateSlots := func(_ status.Snapshot, rows []row) bool { return lateShare(rows) > 0.01 }
	mixed := harm{lose: 0.3, repeat: 0.1, hold: 0.2, stall: 0.001}
	for name, c := range map[string]struct {
		reports, grants harm
		bit             func(status.Snapshot, []row) bool // shows that the fault reached the code
	}{
		"lost reports":                  {reports: harm{lose: 0.4}, bit: gaps},
		"repeated reports":              {reports: harm{repeat: 0.5}, bit: outOfOrder},
		"reordered reports":             {reports: harm{hold: 0.4}, bit: outOfOrder},
		"late reports":                  {reports: harm{stall: 0.003}, bit: lateSlots},
		"lost grants":                   {grants: harm{lose: 0.7}, bit: lateSlots},
		"repeated and reordered grants": {grants: harm{repeat: 0.1, hold: 0.9}, bit: lateSlots},
		"late grants":                   {grants: harm{stall: 0.003}, bit: lateSlots},
		"everything":                    {reports: mixed, grants: mixed, bit: lateSlots},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := testkit.StartDaemon(t, config)
			wire := startRelay(t, d.RuntimeDir, c.reports, c.grants)
			e := emulate(t, wire.dir, 8)
			e.from(0, 1)
			wire.harming.Store(true)
			rows := e.from(now(), 6000)
			wire.harming.Store(false)

			t.Logf("under the fault: P_s %.2f, late share %.3f", usedShare(rows), lateShare(rows))
			if !c.bit(d.Status(), rows) || usedShare(rows) == 0 {
				t.Error("the fault had no effect, or left nothing to check")
			}
			e.awaitRecovery(200, 0.9)
			e.checkSafety()
			wire.checkEverySendWasGranted(t, e.all())
		})
	}
}

func TestAFullQueueAtTheDaemon(t *testing.T) {
	d := testkit.StartDaemon(t, config)
	e := emulate(t, d.RuntimeDir, 200)
	e.from(0, 100)
	d.Freeze()
	// More slots than the queue holds reports, and than the driver can keep back for it.
	e.from(now(), 1700)
	d.Signal(syscall.SIGCONT)
	e.settle()
}
