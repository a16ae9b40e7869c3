//go:build kernel

package guest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

func TestFiftyRoundsOfLoadAndUnload(t *testing.T) {
	const rounds, killEvery = 50, 10
	d := startDaemon(t, looseLimit)
	var descriptors int
	orphansBefore := orphanedAllocations(t)
	for round := range rounds {
		must(t, insmod("slotgate", ""))
		must(t, insmod("slotgate_virt", busyAir+"radios=2 lookahead=256"))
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
	for _, orphan := range orphanedAllocations(t) {
		if !slices.Contains(orphansBefore, orphan) {
			t.Error("memory outlives the modules; its count and caller:", orphan)
		}
	}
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

// orphanedAllocations lists those whose caller shows as a bare address, as its module has gone.
// So does one in the discarded init code of an in-tree module.
func orphanedAllocations(t testing.TB) []string {
	t.Helper()
	return regexp.MustCompile(`(?m)^ *\d+ 0xffffffffc\S+`).FindAllString(liveAllocations(t), -1)
}
