//go:build kernel

package kernel

import (
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/vmrig"
)

const (
	patience = time.Minute

	// serviceConfig declares the reference driver's default primary.
	serviceConfig = "users = 2\n[primary]\nt_pac = 50\nt_int = 101\n"

	countWarnings = "journalctl -u slotgate -p warning -o cat | grep -c 'lacks CAP_NET_ADMIN; install'"
	awaitRadio    = "slotgate status --json | grep sgv0"

	noCapability, onlyNetAdmin = "0000000000000000", "0000000000001000"
)

// checkService follows the installed, sandboxed unit as the DKMS package comes and goes.
func checkService(t *testing.T, vm *vmrig.VM, dkmsDeb string) {
	expectPowers(t, vm, noCapability)
	vm.Must(t, "modprobe slotgate")
	vm.Await(t, patience, countWarnings)

	// The guest has the modules already, and no compiler, so DKMS itself is left out here.
	vm.CopyIn(t, dkmsDeb, "/root/dkms.deb")
	vm.Must(t, `mkdir /usr/lib/dkms; ln -s /bin/true /usr/lib/dkms/common.postinst; ln -s /bin/true /usr/sbin/dkms
		dpkg -i --force-depends dkms.deb`)
	expectPowers(t, vm, onlyNetAdmin)

	tryTheManual(t, vm)
	vm.Must(t, "modprobe slotgate_virt radios=1; ip link set sgv0 up")
	vm.Await(t, patience, awaitRadio)
	if count := vm.Must(t, "modprobe -r slotgate_virt; "+countWarnings); count != "1" {
		t.Errorf("the daemon warned of its missing capability %s times, want once", count)
	}

	vm.Must(t, "dpkg -r slotgate-dkms")
	expectPowers(t, vm, noCapability)
}

// tryTheManual leaves both modules unloaded.
func tryTheManual(t *testing.T, vm *vmrig.VM) {
	script := example(t, "ip netns add far") + example(t, "ip netns delete far")
	output := vm.Must(t, script+"[ ! -e /sys/module/slotgate ]")
	for _, want := range []string{"bytes from 192.0.2.2", "sgv0", "secondary_successes"} {
		if !strings.Contains(output, want) {
			t.Fatalf("the manual's example does not print %q:\n%s", want, output)
		}
	}
}

func expectPowers(t *testing.T, vm *vmrig.VM, capabilities string) {
	t.Helper()
	got := vm.Must(t, `cd /proc/$(systemctl show -P MainPID slotgate)
		echo $(stat -c %U .) $(awk '/^(CapEff|CapBnd|NoNewPrivs|Seccomp):/ { print $2 }' status)`)
	if want := "slotgate " + capabilities + " " + capabilities + " 1 2"; got != want {
		t.Fatalf("the daemon's user, CapEff, CapBnd, NoNewPrivs and Seccomp are %q, want %q", got, want)
	}
}
