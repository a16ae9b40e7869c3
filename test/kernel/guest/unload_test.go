//go:build kernel

package guest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"slotgate/internal/testkit"
)

func TestFiftyRoundsOfLoadAndUnload(t *testing.T) {
	const rounds, killEvery = 50, 10
	d := startDaemon(t, looseLimit)
	var descriptors int
	for round := range rounds {
		must(t, insmod("slotgate", ""))
		must(t, insmod("slotgate_virt", busyAir+"radios=2 lookahead=64"))
		stop := saturate(t, "sgv0", "sgv1")
		awaitMore(t, "secondary_successes", 10)
		if round == 0 && !strings.Contains(liveAllocations(t), "[slotgate]") {
			t.Fatal("the kernel does not track allocations, so a leak would go unseen")
		}
		if round%killEvery == 1 {
			d.Kill()
			d = startDaemon(t, looseLimit)
			awaitMore(t, "secondary_successes", 10)
		}
		rmmod(t, "slotgate_virt", "slotgate")
		stop()
		if round == 1 {
			descriptors = d.descriptorsOnceUnlinked(1)
		}
	}

	requireSoundKernel(t)
	if after := d.descriptorsOnceUnlinked(killEvery - 1); after > descriptors {
		t.Errorf("the daemon's open files grew from %d to %d", descriptors, after)
	}
	d.awaitRadios()
	d.Stop()
	requireNoLeak(t)
}

// descriptorsOnceUnlinked counts the daemon's sockets after it has seen so many unloads.
func (d *daemon) descriptorsOnceUnlinked(unloads int) (sockets int) {
	d.t.Helper()
	testkit.Eventually(d.t, fmt.Sprintf("the daemon has seen %d unloads", unloads), func() bool {
		return strings.Count(d.Stderr.String(), "the kernel module was unloaded") >= unloads
	})
	files, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", d.Pid))
	for _, file := range files {
		if target, _ := os.Readlink(file); strings.HasPrefix(target, "socket:") {
			sockets++
		}
	}
	return sockets
}

// liveAllocations lists the callers of all kmalloc memory in use, as slub_debug tracks them.
func liveAllocations(t testing.TB) string {
	t.Helper()
	var all strings.Builder
	files, _ := filepath.Glob("/sys/kernel/debug/slab/kmalloc-*/alloc_traces")
	for _, file := range files {
		all.WriteString(readFile(t, file))
	}
	return all.String()
}

// A caller in a module that has gone shows as a bare address.
var orphanedAllocation = regexp.MustCompile(`(?m)^ *\d+ 0xffffffffc\S+ .*$`)

func requireNoLeak(t testing.TB) {
	t.Helper()
	if leaks := orphanedAllocation.FindAllString(liveAllocations(t), -1); leaks != nil {
		t.Errorf("memory outlives the modules:\n%s", strings.Join(leaks, "\n"))
	}
}
