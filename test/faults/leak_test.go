//go:build faults

package faults

import (
	"math"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/testrig/testkit/rawlink"
)

// Resident memory is too coarse to show a small leak, so this reads the heap that a collection leaves.
func TestDetachedRadiosLeaveNothingBehind(t *testing.T) {
	const links, radios, bytesEach = 200, 50, 32
	config, address := withMetrics(t, "")
	d := testkit.NewDaemon(t, config)
	d.Start(func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "GOGC=25") })
	// The gauge gives the size at which the next collection starts: the live heap, plus GOGC.
	liveHeap := func() float64 {
		least := gauge(t, address, "go_memstats_next_gc_bytes")
		for start := gauge(t, address, "go_gc_duration_seconds_count"); gauge(t, address, "go_gc_duration_seconds_count") < start+10; {
			least = min(least, gauge(t, address, "go_memstats_next_gc_bytes"))
		}
		return least / 1.25
	}

	visit(t, d, links/4, radios)
	before := liveHeap()
	goroutines, descriptors := gauge(t, address, "go_goroutines"), d.Descriptors()
	visit(t, d, links, radios)
	testkit.Eventually(t, "the goroutines and descriptors are as few as before", func() bool {
		time.Sleep(50 * time.Millisecond)
		return gauge(t, address, "go_goroutines") <= goroutines+2 && d.Descriptors() <= descriptors+2
	})
	// Garbage made during a collection counts as live, so a reading can only be too high.
	growth := math.Inf(1)
	for try := 0; try < 30 && growth > bytesEach; try++ {
		growth = (liveHeap() - before) / (links * radios)
	}
	if t.Logf("the heap of %.0f kB grew by %.1f bytes for each radio", before/1e3, growth); growth > bytesEach {
		t.Errorf("that is over %d", bytesEach)
	}
}

// visit opens links one after another, each with radios of the same names. Every other one says DETACH before it closes.
func visit(t *testing.T, d *testkit.Daemon, links int, radios uint32) {
	t.Helper()
	var arrive, leave []rawlink.Message
	for id := uint32(1); id <= radios; id++ {
		arrive = append(arrive, rawlink.Attach(id, strconv.Itoa(int(id)), time.Second, 8), rawlink.Report(id, 0, 0, 1, 1, 0))
		leave = append(leave, rawlink.Message{Command: rawlink.CmdDetach, Attrs: map[uint16][]byte{rawlink.AttrRadio: rawlink.U32(id)}})
	}
	for round := range links {
		link, err := rawlink.Open(testkit.Patience)
		check(t, err)
		check(t, link.Greet(d.RuntimeDir))
		check(t, link.Send(datagram(arrive)))
		for answered := 0; answered < len(arrive); {
			answers, _, err := link.Receive()
			check(t, err)
			answered += len(answers)
		}
		if round%2 == 0 {
			check(t, link.Send(datagram(leave)))
		}
		link.Close()
	}
	testkit.Eventually(t, "the radios are gone", func() bool { return len(d.Status().Radios) == 0 })
	if refused := d.Status().Refused["name_in_use"]; refused > 0 {
		t.Fatalf("%d radios never attached", refused)
	}
}
