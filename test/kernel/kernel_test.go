//go:build kernel

package kernel

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
	"slotgate/internal/testrig/vmrig"
)

var guestFlags = flag.String("guest", "", "run only the guest's tests, with these `flags`, such as -test.run=Vectors")

// debugArgs turn on the memory checks that Debian's kernels have. KFENCE is in 6.12 only.
const debugArgs = "slub_debug=FZPU,kmalloc-*;FZP,skbuff*,net_namespace page_poison=1 kfence.sample_interval=100"

// speedArgs spare the emulator from translating each new process afresh, and each unload its waits for RCU.
const speedArgs = "norandmaps rcupdate.rcu_expedited=1"

func TestInGuest(t *testing.T) {
	guest := filepath.Join(t.TempDir(), "guest.test")
	compile := exec.Command("go", "test", "-c", "-tags", "kernel", "-ldflags=-s -w", "-o", guest, "./guest")
	compile.Env = append(os.Environ(), "CGO_ENABLED=0")
	run(t, compile)
	daemonDeb, dkmsDeb := vmrig.BuildPackage(t, "deb-slotgate", "ARCH=amd64"), vmrig.BuildPackage(t, "deb-dkms")

	forEachKernel(t, func(t *testing.T, kernel vmrig.Kernel) {
		vm := bootWith(t, kernel, buildWithDKMS(t, kernel, dkmsDeb))
		vm.WriteFile(t, "/etc/slotgate/conf.d/test.toml", []byte(serviceConfig), 0o644)
		vm.InstallDeb(t, daemonDeb)
		if *guestFlags == "" {
			checkService(t, vm, dkmsDeb)
			t.Log("the sandboxed service serves the module's radios")
		}
		vm.Must(t, "systemctl stop slotgate")
		runGuestTests(t, vm, guest)
	})
}

func bootWith(t *testing.T, kernel vmrig.Kernel, modules string) *vmrig.VM {
	vm := vmrig.Boot(t, vmrig.Options{Kernel: kernel, MemoryMB: 512, KernelArgs: debugArgs + " " + speedArgs + " slotgate_guest"})
	for _, name := range []string{"slotgate.ko", "slotgate_virt.ko", "slotgate_probe.ko"} {
		vm.CopyIn(t, filepath.Join(modules, name), "/root/"+name)
	}
	vm.Must(t, "install -D -t /lib/modules/$(uname -r)/updates/dkms slotgate.ko slotgate_virt.ko; depmod")
	return vm
}

func runGuestTests(t *testing.T, vm *vmrig.VM, binary string) {
	vm.CopyIn(t, "../../nlbridge/testdata/vectors.json", "/root/vectors.json")
	vm.CopyIn(t, binary, "/root/guest.test")
	// udev would start several processes for each of the hundreds of interfaces to come.
	vm.Must(t, "systemctl stop 'systemd-udevd*'")
	// A daemon whose draws follow from a seed goes ahead of the installed one on the PATH.
	vm.CopyIn(t, testkit.SeededBinary(t), "/root/slotgate")
	tests := vm.Start(t, "PATH=/root:$PATH "+testkit.SeedVariable+"=1 ./guest.test -test.v -test.timeout 12m "+*guestFlags+" 2>&1")

	result, shown := vmrig.Result{Code: -1}, 0
	for result.Code == -1 {
		time.Sleep(time.Second)
		result = tests.Output(t)
		end := strings.LastIndexByte(result.Stdout, '\n') + 1
		show(t, result.Stdout[shown:end])
		shown = end
	}
	if result.Code != 0 || !strings.Contains(result.Stdout, "\nPASS\n") {
		t.Error("the guest's tests did not pass")
	}
}

// show passes on the results of whole tests, all failures, and what was logged.
func show(t *testing.T, output string) {
	for line := range strings.Lines(output) {
		if !strings.HasPrefix(line, "=== ") && !strings.HasPrefix(line, "    --- PASS") {
			fmt.Fprint(t.Output(), line)
		}
	}
}
