//go:build kernel

package guest

import (
	"fmt"
	"os"
	"testing"

	"slotgate/nlbridge"
)

// probe is a radio of slotgate_probe.ko, which makes a driver's calls for the test.
type probe struct {
	t    testing.TB
	file *os.File
}

// The flags of slotgate.h.
const flagCommonSlots, flagSources = 1, 2

// loadProbe loads the module afresh, so that the first radio to attach is number 1.
func loadProbe(t testing.TB) {
	t.Helper()
	load(t, "slotgate", "")
	load(t, "slotgate_probe", "")
}

func tryProbe(t testing.TB, name string, slotNs uint64, lookahead int, first uint64, flags ...uint) (*probe, error) {
	file, err := os.OpenFile("/sys/kernel/debug/slotgate_probe", os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { _ = file.Close() })
	line := fmt.Sprintf("register %s %d %d %d", name, slotNs, lookahead, first)
	if len(flags) > 0 {
		line += fmt.Sprint(" ", flags[0])
	}
	_, err = file.WriteString(line)
	return &probe{t, file}, err
}

// patientProbe has so long a lease that it never attaches again by itself.
func patientProbe(t testing.TB, first uint64) *probe {
	t.Helper()
	radio, err := tryProbe(t, "probe0", 10e9, 1024, first)
	must(t, err)
	return radio
}

func (p *probe) do(format string, args ...any) {
	p.t.Helper()
	_, err := fmt.Fprintf(p.file, format, args...)
	must(p.t, err)
}

func (p *probe) decide(slot uint64) nlbridge.Verdict {
	p.t.Helper()
	p.do("decide %d", slot)
	var verdict [1]byte
	_, err := p.file.Read(verdict[:])
	must(p.t, err)
	return []nlbridge.Verdict{nlbridge.NoGrant, nlbridge.Wait, nlbridge.Transmit}[verdict[0]]
}

func (p *probe) expect(slot uint64, want nlbridge.Verdict) {
	p.t.Helper()
	if got := p.decide(slot); got != want {
		p.t.Fatalf("the verdict for slot %d is %v, want %v", slot, got, want)
	}
}

// grantedSlot is where the vectors' grant starts. It lets radio 1 transmit there.
const grantedSlot = 102

// attachedProbe returns radio 1 at grantedSlot, and the peer that it is attached to.
func attachedProbe(t testing.TB) (*peer, *probe) {
	t.Helper()
	loadProbe(t)
	daemon, radio := linkedPeer(t), patientProbe(t, grantedSlot)
	daemon.nextAttach()
	return daemon, radio
}

// grantedProbe is attachedProbe once the radio may transmit.
func grantedProbe(t testing.TB) (*peer, *probe) {
	t.Helper()
	daemon, radio := attachedProbe(t)
	must(t, daemon.ask(vector(t, "grant")))
	radio.expect(grantedSlot, nlbridge.Transmit)
	return daemon, radio
}
