//go:build kernel

package kernel

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"slotgate/internal/testrig/vmrig"
)

const sources = "../../drivers/kernel"

var complaint = regexp.MustCompile(`(?im)^.*(warning|error):.*$`)

func requireCleanBuild(t *testing.T, kernel vmrig.Kernel) {
	dir := copyOfSources(t)
	output := kbuild(t, kernel, dir, "modules")
	if complaints := complaint.FindAllString(output, -1); complaints != nil {
		t.Fatal(strings.Join(complaints, "\n"))
	}
	files, _ := filepath.Glob(filepath.Join(dir, "*", "*.c"))
	for _, file := range files {
		if !strings.Contains(output, "CHECK   "+file) {
			t.Fatalf("sparse did not check %s:\n%s", file, output)
		}
	}
	t.Logf("%d files pass W=1 and sparse for Linux %s", len(files), kernel.Release(t))
}

func copyOfSources(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(sources)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func kbuild(t *testing.T, kernel vmrig.Kernel, dir, target string) string {
	t.Helper()
	cmd := exec.Command("make", "-C", kernel.BuildDir(t), "M="+dir, "W=1", "C=2",
		"SLOTGATE_PROBE=m", "CONFIG_DEBUG_INFO_BTF_MODULES=", target)
	// An outer make's flags and variables are not meant for the kernel's.
	cmd.Env = []string{"PATH=" + os.Getenv("PATH")}
	return run(t, cmd)
}

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
	}
	return string(output)
}

func forEachKernel(t *testing.T, test func(*testing.T, vmrig.Kernel)) {
	for _, kernel := range vmrig.Kernels {
		t.Run(string(kernel), func(t *testing.T) {
			t.Parallel()
			test(t, kernel)
		})
	}
}

func TestLintFindsNothing(t *testing.T) {
	forEachKernel(t, requireCleanBuild)
}

// A sparse that is too old for the headers gives up early, so the faults go after all of them.
func TestLintFindsPlantedFaults(t *testing.T) {
	const faults = `
int planted(int __user *from);
int planted(int __user *from) { int unused; unused = 1; return *from; }
`
	forEachKernel(t, func(t *testing.T, kernel vmrig.Kernel) {
		dir := copyOfSources(t)
		file, err := os.OpenFile(filepath.Join(dir, "core/netlink.c"), os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		fmt.Fprint(file, faults)

		found := strings.Join(complaint.FindAllString(kbuild(t, kernel, dir, "core/netlink.o"), -1), "\n")
		for checker, want := range map[string]string{"W=1": "set but not used", "sparse": "dereference of noderef"} {
			if !strings.Contains(found, want) {
				t.Errorf("%s missed its fault; the complaints were:\n%s", checker, found)
			}
		}
	})
}
