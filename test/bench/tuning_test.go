//go:build bench

package bench

import (
	"fmt"
	"os/exec"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"

	"slotgate/internal/lab/emulator"
	"slotgate/internal/testrig/testkit"
)

func show(name string, r emulator.Result) {
	fmt.Printf("\n%-30s late share %.6f; the emulator overslept %.2f%% of its slots\n",
		name, r.LateShare(), 100*float64(r.Overruns)/float64(r.Overruns+r.Slots))
}

func BenchmarkTuningLookahead(b *testing.B) {
	for _, lookahead := range []string{"2", "8", "32", "128", "512"} {
		show("look-ahead "+lookahead, emulate(b, "--slot", "100us", "--duration", "10s", "--lookahead", lookahead))
	}
}

func BenchmarkTuningSlot(b *testing.B) {
	for _, slot := range []string{"50us", "20us", "10us"} {
		show("slot "+slot, emulate(b, "--slot", slot, "--duration", "5s"))
	}
}

func schedule(b *testing.B, pid int, attr unix.SchedAttr) {
	for _, thread := range threadsOf(pid) {
		check(b, unix.SchedSetAttr(thread, &attr, 0))
	}
}

// BenchmarkTuningBusyHost needs root. The emulator always has real-time priority, as a radio's clock waits for nobody.
func BenchmarkTuningBusyHost(b *testing.B) {
	for range 2 * runtime.NumCPU() {
		testkit.Start(b, exec.Command("bash", "-c", "while ((SECONDS < 60)); do :; done"))
	}
	for _, c := range []struct {
		name, lookahead string
		favour          func(pid int)
	}{
		{"default look-ahead", "0", func(int) {}},
		{"as it starts", "16", func(int) {}},
		{"pinned to one core", "16", func(pid int) { pin(b, 0, threadsOf(pid)...) }},
		{"nice -10", "16", func(pid int) { schedule(b, pid, unix.SchedAttr{Nice: -10}) }},
		{"SCHED_FIFO", "16", func(pid int) { schedule(b, pid, unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: 1}) }},
	} {
		d := testkit.StartDaemon(b, "#")
		c.favour(d.Pid)
		e := d.Emulate("--slot", "100us", "--duration", "8s", "--lookahead", c.lookahead, "--json")
		testkit.Eventually(b, "the radios are attached", func() bool { return len(d.Status().Radios) > 0 })
		schedule(b, e.Pid, unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: 2})
		var result emulator.Result
		e.Decode(&result)
		show("busy host, "+c.name, result)
		d.Stop()
	}
}
