package vmrig

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// WriteFile writes a file in the guest, and makes its directory if need be.
func (vm *VM) WriteFile(t testing.TB, name string, data []byte, mode fs.FileMode) {
	t.Helper()
	vm.pipe(t, fmt.Sprintf("install -D -m %o /dev/stdin %s", mode.Perm(), Quote(name)), data)
}

// ReadFile reads a file in the guest.
func (vm *VM) ReadFile(t testing.TB, name string) []byte {
	t.Helper()
	return []byte(vm.pipe(t, "cat "+Quote(name), nil))
}

// CopyIn copies a host's file or directory so that it has the name "to" in the guest.
func (vm *VM) CopyIn(t testing.TB, from, to string) {
	t.Helper()
	info, err := os.Stat(from)
	check(t, err)
	if info.IsDir() {
		archive, err := output(exec.Command("tar", "-C", from, "-c", "."))
		check(t, err)
		vm.pipe(t, fmt.Sprintf("mkdir -p %[1]s; tar -C %[1]s -xmo --no-overwrite-dir", Quote(to)), archive)
		return
	}
	data, err := os.ReadFile(from)
	check(t, err)
	vm.WriteFile(t, to, data, info.Mode())
}

// CopyOut copies a guest's file to the host.
func (vm *VM) CopyOut(t testing.TB, from, to string) {
	t.Helper()
	check(t, os.WriteFile(to, vm.ReadFile(t, from), 0o644))
}

// Quote makes text one word of a script.
func Quote(text string) string {
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
