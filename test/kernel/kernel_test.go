//go:build kernel

package kernel

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/vmrig"
)

var guestFlags = flag.String("guest", "", "`flags` for the guest's tests, such as -test.run=Vectors")

// debugArgs turn on the memory checks that Debian's kernels have. KFENCE is in 6.12 only.
const debugArgs = "slub_debug=FZPU,kmalloc-*;FZP,skbuff*,net_namespace page_poison=1 kfence.sample_interval=100"

func TestInGuest(t *testing.T) {
	guest := filepath.Join(t.TempDir(), "guest.test")
	compile := exec.Command("go", "test", "-c", "-tags", "kernel", "-ldflags=-s -w", "-o", guest, "./guest")
	compile.Env = append(os.Environ(), "CGO_ENABLED=0")
	run(t, compile)
	daemonDeb, dkmsDeb := vmrig.BuildPackage(t, "deb-slotgate", "ARCH=amd64"), vmrig.BuildPackage(t, "deb-dkms")

	forEachKernel(t, func(t *testing.T, kernel vmrig.Kernel) {
		vm := bootWith(t, kernel, buildWithDKMS(t, kernel, dkmsDeb))
		began := time.Now()
		checkService(t, vm, daemonDeb, dkmsDeb)
		t.Logf("the sandboxed service serves the module's radios (%.0f s)", time.Since(began).Seconds())
		runGuestTests(t, vm, guest)
	})
}

func bootWith(t *testing.T, kernel vmrig.Kernel, modules string) *vmrig.VM {
	vm := vmrig.Boot(t, vmrig.Options{Kernel: kernel, KernelArgs: debugArgs + " slotgate_guest", Timeout: 10 * time.Minute})
	for _, name := range []string{"slotgate.ko", "slotgate_virt.ko", "slotgate_probe.ko"} {
		vm.CopyIn(t, filepath.Join(modules, name), "/root/"+name)
	}
	vm.Must(t, "install -D -t /lib/modules/$(uname -r)/updates/dkms slotgate.ko slotgate_virt.ko; depmod")
	return vm
}

func runGuestTests(t *testing.T, vm *vmrig.VM, binary string) {
	vm.CopyIn(t, "../../nlbridge/testdata/vectors.json", "/root/vectors.json")
	vm.CopyIn(t, binary, "/root/guest.test")
	result := vm.Run(t, "./guest.test -test.v -test.timeout 9m "+*guestFlags+" 2>&1")
	t.Log("in the guest:\n" + withoutProgress(result.Stdout))
	if result.Code != 0 || !strings.Contains(result.Stdout, "\nPASS\n") {
		t.Error("the guest's tests did not pass")
	}
}

// withoutProgress leaves the results of whole tests, all failures, and what was logged.
func withoutProgress(output string) string {
	var kept strings.Builder
	for line := range strings.Lines(output) {
		if !strings.HasPrefix(line, "=== ") && !strings.HasPrefix(line, "    --- PASS") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
