package vmrig

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Make runs make at the top of the source tree. Test processes take turns, as they share build/.
func Make(t testing.TB, args ...string) {
	t.Helper()
	goMod, err := output(exec.Command("go", "env", "GOMOD"))
	check(t, err)
	root := filepath.Dir(strings.TrimSpace(string(goMod)))
	lock, err := lockFile(filepath.Join(root, "build", "make.lock"))
	check(t, err)
	defer lock.Close()
	_, err = output(exec.Command("make", append([]string{"-C", root}, args...)...))
	check(t, err)
}

// BuildPackage runs make with arguments that build one package, and returns its path.
func BuildPackage(t testing.TB, args ...string) string {
	t.Helper()
	dist := t.TempDir()
	Make(t, append(args, "DIST="+dist)...)
	built, _ := filepath.Glob(filepath.Join(dist, "*"))
	if len(built) != 1 {
		t.Fatalf("make %q built %q; want one package", args, built)
	}
	return built[0]
}

// InstallPackage builds slotgate's .deb and installs it, which starts the daemon.
func (vm *VM) InstallPackage(t testing.TB) {
	t.Helper()
	vm.InstallDeb(t, BuildPackage(t, "deb-slotgate", "ARCH=amd64"))
}

// InstallDeb installs a .deb from the host.
func (vm *VM) InstallDeb(t testing.TB, path string) {
	t.Helper()
	inGuest := "/root/" + filepath.Base(path)
	vm.CopyIn(t, path, inGuest)
	vm.Must(t, "dpkg -i "+Quote(inGuest))
}
