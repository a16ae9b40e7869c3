package nlbridge

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"github.com/google/renameio/v2"
	"golang.org/x/sys/unix"
)

const (
	portFileName = "port"
	lockFileName = "lock"
)

// portFile publishes the daemon's port, and keeps a second daemon out of the runtime directory.
type portFile struct {
	path string
	lock *os.File
}

func publishPort(dir string, port uint32) (*portFile, error) {
	lock, err := lockDirectory(dir)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, fmt.Errorf("another daemon is using %s; stop it, or set another runtime_dir", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; set runtime_dir to a directory that this user can write", err)
	}
	file := &portFile{path: filepath.Join(dir, portFileName), lock: lock}
	err = renameio.WriteFile(file.path, fmt.Appendln(nil, port), 0o644, renameio.IgnoreUmask(), renameio.WithTempDir(dir))
	if err != nil {
		file.withdraw()
		return nil, fmt.Errorf("publishing the daemon's port: %w", err)
	}
	return file, nil
}

func lockDirectory(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	// A private file, since anyone who can open it can hold the lock.
	lock, err := os.OpenFile(filepath.Join(dir, lockFileName), os.O_CREATE|os.O_RDWR|unix.O_NOFOLLOW, 0o600)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); err != nil {
		_ = lock.Close()
		return nil, err
	}
	return lock, nil
}

func (p *portFile) withdraw() {
	_ = os.Remove(p.path)
	_ = p.lock.Close()
}

// readPort returns the published port and the user who published it.
func readPort(dir string) (port, owner uint32, err error) {
	// O_NONBLOCK: a FIFO in the file's place must not stall a slot loop.
	file, err := os.OpenFile(filepath.Join(dir, portFileName), os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return 0, 0, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return 0, 0, err
	}
	var text []byte
	if info.Mode().IsRegular() {
		text, _ = io.ReadAll(io.LimitReader(file, 32))
	}
	number, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 32)
	if err != nil || number == 0 {
		return 0, 0, fmt.Errorf("%s does not hold a port number", file.Name())
	}
	return uint32(number), info.Sys().(*syscall.Stat_t).Uid, nil
}
