package vmrig

import (
	"cmp"
	"fmt"
	"net/rpc"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Options describe a guest. The zero value is Linux 6.1 on 2 CPUs with 1 GiB.
type Options struct {
	Kernel     Kernel
	CPUs       int
	MemoryMB   int
	KernelArgs string        // added to the kernel's command line
	Modules    []string      // in-tree modules beyond the usual ones
	Packages   []string      // Debian packages beyond the usual ones; each new set costs a new disk image
	Timeout    time.Duration // the longest wait for the boot or for one command; 3 minutes if 0

	// CountInstructions makes the guest's clock advance by the instructions it
	// runs and skip idle time, so that the host's stalls cannot reach it. The
	// guest then has one CPU.
	CountInstructions bool
	QEMUArgs          []string // added to QEMU's command line
}

func (o Options) withDefaults() Options {
	o.Kernel = cmp.Or(o.Kernel, Linux61)
	o.CPUs = cmp.Or(o.CPUs, 2)
	if o.CountInstructions {
		o.CPUs = 1
	}
	o.MemoryMB = cmp.Or(o.MemoryMB, 1024)
	o.Timeout = cmp.Or(o.Timeout, 3*time.Minute)
	return o
}

// A VM is a running guest. Its methods take the test or subtest to fail, and
// are safe for concurrent use.
type VM struct {
	agent   *rpc.Client
	console string // the file that the serial port and QEMU itself write to
	timeout time.Duration
}

// Boot starts a guest and waits until systemd has finished starting it. The
// guest ends with the test; if that failed, its console and journal are logged.
func Boot(t testing.TB, opts Options) *VM {
	t.Helper()
	opts = opts.withDefaults()
	from, err := opts.images()
	check(t, err)
	dir := t.TempDir()
	from.initrd, err = writeInitrd(dir, from.initrd)
	check(t, err)

	began := time.Now()
	vm := &VM{console: filepath.Join(dir, "console"), timeout: opts.Timeout}
	qemu := qemuCommand(opts, from)
	check(t, vm.launch(qemu))
	t.Cleanup(func() {
		if t.Failed() {
			vm.dump(t)
		}
		_ = qemu.Process.Kill() // it fails only if QEMU has ended already
		_ = qemu.Wait()
		vm.agent.Close()
	})
	vm.Must(t, `until [ -S /run/systemd/private ]; do sleep 0.1; done
		systemctl is-system-running --wait || { systemctl --failed; exit 1; }`)
	t.Logf("Linux %s booted in %.1f s", opts.Kernel, time.Since(began).Seconds())
	return vm
}

func (vm *VM) launch(qemu *exec.Cmd) error {
	console, err := os.Create(vm.console)
	if err != nil {
		return err
	}
	defer console.Close()
	ours, theirs, err := socketPair()
	if err != nil {
		return err
	}
	defer theirs.Close()
	qemu.Stdout, qemu.Stderr, qemu.ExtraFiles = console, console, []*os.File{theirs}
	if err := qemu.Start(); err != nil {
		ours.Close()
		return fmt.Errorf("%w; install qemu-system-x86", err)
	}
	vm.agent = rpc.NewClient(ours)
	return nil
}

// KernelLog returns the guest's kernel messages since boot, or since "dmesg --clear".
func (vm *VM) KernelLog(t testing.TB) string {
	t.Helper()
	return vm.Must(t, "dmesg")
}

func (vm *VM) dump(t testing.TB) {
	if console, err := os.ReadFile(vm.console); err == nil {
		t.Logf("the guest's console:\n%s", lastLines(string(console), 100))
	}
	impatient := &VM{agent: vm.agent, timeout: 20 * time.Second}
	journal, err := impatient.run("journalctl --no-pager --no-hostname -o short-monotonic -n 150", nil)
	if err != nil {
		t.Log("no journal:", err)
		return
	}
	t.Logf("the guest's journal:\n%s", journal.Stdout)
}
