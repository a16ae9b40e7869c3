//go:build service

package service

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/vmrig"
)

const (
	radioCount = 3
	slot       = 20 * time.Millisecond
	// A lease of 2 s outlasts the stalls of an emulated CPU on a busy host.
	longLookahead = 100
)

// radios is a run of "slotgate emulate" in the VM.
type radios struct {
	host    *host
	process *vmrig.Process
}

// played is one line of the emulator's trace, which is the ground truth.
type played struct {
	began  time.Duration // on the guest's monotonic clock
	radios string        // each radio's outcome by its initial; a capital if it had no grant
}

func (p played) allGranted() bool { return !strings.ContainsAny(p.radios, "IBSF") }
func (p played) silent() bool     { return strings.Trim(p.radios, "IB") == "" }
func (p played) succeeded() bool  { return strings.Contains(p.radios, "s") }

// declareChannel makes the policy depend on the configuration alone, and spares the radios their slow first guesses.
func (h *host) declareChannel(t *testing.T) {
	t.Helper()
	h.WriteFile(t, "/etc/slotgate/conf.d/channel.toml", fmt.Appendf(nil, "users = %d\nprimary.t_pac = 50\nprimary.t_int = 100\n", radioCount), 0o644)
	h.Must(t, "systemctl reload slotgate")
}

// attach returns once every radio has a policy.
func (h *host) attach(t *testing.T, lookahead int) *radios {
	t.Helper()
	r := h.emulate(t, lookahead)
	r.awaitSuccess(t)
	return r
}

// emulate has no primary, so a silence is the daemon's doing.
func (h *host) emulate(t *testing.T, lookahead int) *radios {
	t.Helper()
	r := &radios{h, h.Start(t, fmt.Sprintf(
		"exec slotgate emulate --users %d --slot %v --lookahead %d --primary none --trace /tmp/trace.csv --json",
		radioCount, slot, lookahead))}
	t.Cleanup(func() { r.process.Stop(t) })
	return r
}

// awaitSuccess waits until the daemon serves every radio, and one has sent a packet more than when it began.
func (r *radios) awaitSuccess(t *testing.T) status.Snapshot {
	t.Helper()
	var first *uint64
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(300 * time.Millisecond) {
		snapshot, successes := r.host.status(t), uint64(0)
		if len(snapshot.Radios) != radioCount || slices.ContainsFunc(snapshot.Radios, func(r status.Radio) bool { return r.Policy == nil }) {
			continue
		}
		for _, radio := range snapshot.Radios {
			successes += radio.Slots.Success
		}
		if first == nil {
			first = &successes
		} else if successes > *first {
			return snapshot
		}
	}
	t.Fatalf("the radios send nothing; the emulator: %v", r.process.Output(t))
	return status.Snapshot{}
}

// stop ends the run and returns its slots.
func (r *radios) stop(t *testing.T) (slots []played) {
	t.Helper()
	if result := r.process.Stop(t); result.Code != 0 {
		t.Fatalf("the emulator: %v", result)
	}
	rows, err := csv.NewReader(strings.NewReader(r.host.Must(t, "cat /tmp/trace.csv"))).ReadAll()
	check(t, err)
	for _, row := range rows[1:] {
		slots = append(slots, played{time.Duration(number(t, row[1])), row[3]})
	}
	return slots
}

func count(slots []played, is func(played) bool) (n int) {
	for _, p := range slots {
		if is(p) {
			n++
		}
	}
	return n
}
