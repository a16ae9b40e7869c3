package vmrig

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// cached returns the directory that a shell script fills, running the script
// only if no process has done so before with the same text and arguments.
func cached(name, script string, args ...string) (string, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%q %q", script, args))
	dir := filepath.Join(root, "slotgate", "vm", fmt.Sprintf("%s-%x", name, key[:6]))
	lock, err := lockFile(dir + ".lock")
	if err != nil {
		return "", err
	}
	defer lock.Close()
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	if err := fill(dir, script, args); err != nil {
		return "", fmt.Errorf("build the VM's %s (its tools are listed in .ci/packages/vm.txt): %w", name, err)
	}
	return dir, nil
}

// fill builds beside dir and renames, so that dir is whole or absent.
func fill(dir, script string, args []string) error {
	work, err := os.MkdirTemp(filepath.Dir(dir), "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	if err := os.Chmod(work, 0o755); err != nil {
		return err
	}
	cmd := exec.Command("bash", append([]string{"-c", script, "recipe"}, args...)...)
	cmd.Dir = work
	cmd.Env = append(os.Environ(), "DEST="+dir, "LC_ALL=C", "PATH="+os.Getenv("PATH")+":/usr/sbin:/sbin")
	if _, err := output(cmd); err != nil {
		return err
	}
	return os.Rename(work, dir)
}

func lockFile(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX); err != nil {
		file.Close()
		return nil, fmt.Errorf("lock %s: %w", path, err)
	}
	return file, nil
}

// output runs a command on the host, and puts its last complaints in the error.
func output(cmd *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", cmd.Args[0], err, lastLines(stderr.String(), 30))
	}
	return stdout, nil
}

func lastLines(text string, n int) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}
