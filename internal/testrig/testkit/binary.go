package testkit

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

// Binary returns the path of the slotgate binary, built from this tree, with the race detector
// if the test has it. It lies in the tree's build directory, where later tests find it up to date.
func Binary(t testing.TB) string {
	t.Helper()
	return built(t, buildOrdinary)
}

// SeededBinary is Binary with the build tag "seeded", whose daemon takes its draws from SeedVariable.
func SeededBinary(t testing.TB) string {
	t.Helper()
	return built(t, buildSeeded)
}

var (
	buildOrdinary = sync.OnceValues(func() (string, error) { return build("") })
	buildSeeded   = sync.OnceValues(func() (string, error) { return build("seeded") })
)

func built(t testing.TB, build func() (string, error)) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatalf("building slotgate: %v", err)
	}
	return path
}

func build(tag string) (string, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return "", err
	}
	tree := strings.TrimSpace(string(root))
	noteSources(tree)
	dir, cgo := filepath.Join(tree, "build", "test", tag), "CGO_ENABLED=0"
	if Race {
		dir, cgo = filepath.Join(dir, "race"), "CGO_ENABLED=1"
	}
	unlock, err := lock(dir)
	if err != nil {
		return "", err
	}
	defer unlock()
	path := filepath.Join(dir, "slotgate")
	cmd := exec.Command("go", "build", fmt.Sprint("-race=", Race), "-tags="+tag, "-o", path, "slotgate/cmd/slotgate")
	cmd.Env = append(os.Environ(), cgo)
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, nil
}

// noteSources lists the tree, so that go test does not reuse a result from before the binary's sources changed.
func noteSources(tree string) {
	_ = filepath.WalkDir(tree, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (entry.Name() == "build" || entry.Name() == ".git") {
			return fs.SkipDir
		}
		return nil
	})
}

// lock keeps the test processes of several packages from building at once.
func lock(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	file, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	return func() { _ = file.Close() }, unix.Flock(int(file.Fd()), unix.LOCK_EX)
}
