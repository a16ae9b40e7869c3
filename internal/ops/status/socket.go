package status

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

const (
	statusSocket  = "status.sock"
	controlSocket = "control.sock"
)

// socket is one of the Unix sockets in the runtime directory.
type socket struct{ dir, name string }

func (s socket) path() string { return filepath.Join(s.dir, s.name) }

// at calls use with an address of the socket. An address holds only
// 107 bytes, so a longer path is reached through a descriptor of the directory.
func at[T any](s socket, use func(*net.UnixAddr) (T, error)) (T, error) {
	path := s.path()
	if len(path) >= len(unix.RawSockaddrUnix{}.Path) || path[0] == '@' {
		d, err := os.OpenFile(s.dir, unix.O_PATH|unix.O_DIRECTORY, 0)
		if err != nil {
			var none T
			return none, err
		}
		defer d.Close()
		path = fmt.Sprintf("/proc/self/fd/%d/%s", d.Fd(), s.name)
	}
	return use(&net.UnixAddr{Net: "unix", Name: path})
}

func (s socket) dial() (*net.UnixConn, error) {
	return at(s, func(addr *net.UnixAddr) (*net.UnixConn, error) { return net.DialUnix("unix", nil, addr) })
}

// bind lets those connect who have write permission in mode.
func (s socket) bind(mode fs.FileMode) (*net.UnixListener, error) {
	if err := s.removeStale(); err != nil {
		return nil, err
	}
	listener, err := at(s, func(addr *net.UnixAddr) (*net.UnixListener, error) { return net.ListenUnix("unix", addr) })
	if err != nil {
		return nil, err
	}
	listener.SetUnlinkOnClose(false) // its address may name a descriptor that is closed by now
	if err := os.Chmod(s.path(), mode); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// removeStale clears away the socket of a daemon that was killed.
func (s socket) removeStale() error {
	info, err := os.Lstat(s.path())
	if err != nil {
		return nil //nolint:nilerr // nothing to remove; if it matters, binding says why
	}
	if info.Mode().Type() != fs.ModeSocket {
		return errors.New("a file that is not a socket is in the way")
	}
	conn, err := s.dial()
	if errors.Is(err, unix.ECONNREFUSED) {
		return os.Remove(s.path())
	}
	if err != nil {
		return err
	}
	_ = conn.Close()
	return errors.New("another daemon is running there; stop it, or choose another runtime_dir")
}

// peer asks the kernel who is at the other end.
func peer(conn *net.UnixConn) (*unix.Ucred, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	var cred *unix.Ucred
	var credErr error
	if err := raw.Control(func(fd uintptr) {
		cred, credErr = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED)
	}); err != nil {
		return nil, err
	}
	return cred, credErr
}
