package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// Nobody is a uid and gid that may do nothing special.
const Nobody = 65534

// OpenDir returns a temporary directory that every user may write, unlike t.TempDir.
func OpenDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "slotgate-test-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	return dir
}

// Unprivileged makes a command run as Nobody if the test runs as root. It
// runs a copy of the program, as the tree may lie where only root can read.
func Unprivileged(t testing.TB, cmd *exec.Cmd) {
	t.Helper()
	if os.Getuid() != 0 {
		return
	}
	cmd.Dir = OpenDir(t)
	// Another process copies it: a file written here could still be open in a child that a parallel test forks.
	if output, err := exec.Command("install", cmd.Path, cmd.Dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	cmd.Path = filepath.Join(cmd.Dir, filepath.Base(cmd.Path))
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: Nobody, Gid: Nobody}}
}
