//go:build kernel

package kernel

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"slotgate/internal/vmrig"
)

// packagedSources returns what DKMS would build from, with the tests' own module added.
func packagedSources(t *testing.T, deb string) string {
	t.Helper()
	root := t.TempDir()
	run(t, exec.Command("dpkg-deb", "-x", deb, root))
	found, _ := filepath.Glob(filepath.Join(root, "usr/src/slotgate-*/dkms.conf"))
	if len(found) != 1 {
		t.Fatalf("the package has %d dkms.conf files", len(found))
	}
	dir := filepath.Dir(found[0])
	if err := os.CopyFS(filepath.Join(dir, "test"), os.DirFS(filepath.Join(sources, "test"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// checkService runs the installed unit without the DKMS package's drop-in, and then with it.
func checkService(t *testing.T, vm *vmrig.VM, dkmsDeb string) {
	const patience = time.Minute
	const warnings = "journalctl -u slotgate -p warning -o cat | grep -c 'lacks CAP_NET_ADMIN; install'"

	vm.Must(t, "systemctl is-active slotgate; insmod slotgate.ko")
	vm.Await(t, patience, warnings)
	vm.Must(t, "rmmod slotgate; insmod slotgate.ko; insmod slotgate_virt.ko radios=1; ip link set sgv0 up")

	// The guest has no compiler, so the package is unpacked and not configured.
	vm.CopyIn(t, dkmsDeb, "/root/dkms.deb")
	vm.Must(t, `dpkg-deb --fsys-tarfile dkms.deb | tar -C / -x --keep-directory-symlink
		systemctl daemon-reload; systemctl restart slotgate`)
	vm.Await(t, patience, "slotgate status --json | grep sgv0")

	if count := vm.Must(t, "systemctl stop slotgate; rmmod slotgate_virt slotgate; "+warnings); count != "1" {
		t.Errorf("the daemon warned of its missing capability %s times, want once", count)
	}
}
