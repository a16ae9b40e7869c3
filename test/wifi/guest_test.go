//go:build wifi

package wifi

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/vmrig"
)

const (
	guestVariable = "SLOTGATE_TEST_IN_GUEST"
	guestBinary   = "/root/wifi.test"
	guestRelease  = "/root/slotgate-released"
	guestSharing  = "/root/sharing.json"
	releaseCommit = "fe813c5"
)

// buildPackage builds the package with a daemon whose draws can be seeded.
func buildPackage(t *testing.T) string {
	return vmrig.BuildPackage(t, "deb-slotgate", "ARCH=amd64", "BUILD_FLAGS=-tags=seeded")
}

func buildRelease(t *testing.T) string {
	const script = `git -C ../.. archive "$0" | tar -x -C "$1"; cd "$1"; CGO_ENABLED=0 GOARCH=amd64 go build -buildvcs=false -ldflags='-s -w' ./cmd/slotgate`
	dir := t.TempDir()
	if out, err := exec.Command("bash", "-eo", "pipefail", "-c", script, releaseCommit, dir).CombinedOutput(); err != nil {
		t.Fatalf("build release %s: %v\n%s\nIn a shallow clone, run 'git fetch --unshallow'.", releaseCommit, err, out)
	}
	return filepath.Join(dir, "slotgate")
}

// preload reads the steps' programs into memory. The guest skips idle time, so while it
// waits for the host's disk, seconds pass for it; a steady tick keeps that from being minutes.
const preload = `programs=$(which sh bash cat ip iw ping wg rfkill systemctl journalctl systemd-analyze timeout chrt setpriv sysctl grep ps tail env sleep rm tee)
	cat $programs $(ldd $programs | grep -o '/[^ :]*' | sort -u) >/dev/null; modprobe tun`

func boot(t *testing.T, kernel vmrig.Kernel, deb string) *vmrig.VM {
	self, err := os.Executable()
	must(t, err)
	vm := vmrig.Boot(t, vmrig.Options{Kernel: kernel, CountInstructions: true, KernelArgs: "nohz=off", Timeout: 10 * time.Minute})
	vm.CopyIn(t, self, guestBinary)
	for _, page := range []string{"wifi.md", "wifi-link.md"} {
		vm.CopyIn(t, "../../docs/"+page, "/root/"+page)
	}
	vm.InstallDeb(t, deb)
	vm.Must(t, preload)
	return vm
}

// runInGuest runs the same tests in the guest. It shows their figures and failures, with the seconds that have passed on the host.
func runInGuest(t *testing.T, vm *vmrig.VM, kernel vmrig.Kernel) {
	process := vm.Start(t, fmt.Sprintf("%s=%s %s -slot %v -test.v -test.run %s 2>&1",
		guestVariable, kernel, guestBinary, slot, vmrig.Quote(flag.Lookup("test.run").Value.String())))
	var failed []string
	for start, shown := time.Now(), 0; ; time.Sleep(3 * time.Second) {
		result := process.Output(t)
		for line := range strings.Lines(result.Stdout[shown : strings.LastIndexByte(result.Stdout, '\n')+1]) {
			shown += len(line)
			if _, name, ok := strings.Cut(line, "--- FAIL: "); ok {
				failed = append(failed, strings.Fields(name)[0])
			} else if worthShowing(line) {
				fmt.Printf("%-6s %3.0f s | %s", kernel, time.Since(start).Seconds(), line)
			}
		}
		if result.Code > 0 {
			t.Errorf("the guest ended with status %d; these failed: %s", result.Code, failed)
		}
		if result.Code != -1 {
			return
		}
	}
}

// worthShowing keeps the start of each step, and what it logs.
func worthShowing(line string) bool {
	line = strings.TrimSpace(line)
	if strings.HasPrefix(line, "=== ") {
		return strings.HasPrefix(line, "=== RUN") && strings.Count(line, "/") == 2
	}
	return line != "" && line != "PASS" && !strings.HasPrefix(line, "--- PASS")
}
