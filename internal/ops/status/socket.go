package status

import (
	"fmt"
	"net"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

const socketName = "status.sock"

// atSocket calls use with an address of the status socket in dir. An address holds only
// 107 bytes, so a longer path is reached through a descriptor of the directory.
func atSocket[T any](dir string, use func(*net.UnixAddr) (T, error)) (T, error) {
	path := filepath.Join(dir, socketName)
	if len(path) >= len(unix.RawSockaddrUnix{}.Path) || path[0] == '@' {
		d, err := os.OpenFile(dir, unix.O_PATH|unix.O_DIRECTORY, 0)
		if err != nil {
			var none T
			return none, err
		}
		defer d.Close()
		path = fmt.Sprintf("/proc/self/fd/%d/%s", d.Fd(), socketName)
	}
	return use(&net.UnixAddr{Net: "unix", Name: path})
}

func dial(dir string) (*net.UnixConn, error) {
	return atSocket(dir, func(addr *net.UnixAddr) (*net.UnixConn, error) {
		return net.DialUnix("unix", nil, addr)
	})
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
