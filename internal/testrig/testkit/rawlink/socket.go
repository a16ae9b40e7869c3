package rawlink

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// Socket is a blocking NETLINK_USERSOCK socket whose calls give up after a time.
type Socket struct {
	FD   int
	Port uint32
}

// Open binds a socket to a free port. A timeout of 0 waits for ever.
func Open(timeout time.Duration) (Socket, error) {
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.NETLINK_USERSOCK)
	if err != nil {
		return Socket{}, err
	}
	s := Socket{FD: fd}
	s.SetTimeout(timeout)
	if err := unix.Bind(fd, address(0)); err != nil {
		return s, err
	}
	name, err := unix.Getsockname(fd)
	if err == nil {
		s.Port = name.(*unix.SockaddrNetlink).Pid
	}
	return s, err
}

// SetTimeout bounds each later send and receive.
func (s Socket) SetTimeout(timeout time.Duration) {
	limit := unix.NsecToTimeval(int64(timeout))
	_ = unix.SetsockoptTimeval(s.FD, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &limit)
	_ = unix.SetsockoptTimeval(s.FD, unix.SOL_SOCKET, unix.SO_SNDTIMEO, &limit)
}

func address(port uint32) *unix.SockaddrNetlink {
	return &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Pid: port}
}

// Connect fixes the peer.
func (s Socket) Connect(port uint32) error { return unix.Connect(s.FD, address(port)) }

// Send sends to the connected peer, waiting for room.
func (s Socket) Send(datagram []byte) error { return unix.Send(s.FD, datagram, 0) }

// SendTo sends to any port, without waiting.
func (s Socket) SendTo(port uint32, datagram []byte) error {
	return unix.Sendto(s.FD, datagram, unix.MSG_DONTWAIT, address(port))
}

// Receive waits for a datagram.
func (s Socket) Receive() (messages []Message, from uint32, err error) {
	buffer := make([]byte, 16384)
	for {
		n, sender, err := unix.Recvfrom(s.FD, buffer, 0)
		if err == nil {
			return Parse(buffer[:n]), sender.(*unix.SockaddrNetlink).Pid, nil
		}
		if !errors.Is(err, unix.EINTR) {
			return nil, 0, err
		}
	}
}

// Close closes the socket.
func (s Socket) Close() { _ = unix.Close(s.FD) }

// PublishedPort reads the port of the daemon in a runtime directory.
func PublishedPort(runtimeDir string) (uint32, error) {
	text, err := os.ReadFile(filepath.Join(runtimeDir, "port"))
	if err != nil {
		return 0, err
	}
	port, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 32)
	return uint32(port), err
}

// Greet turns the socket into a link to the daemon in a runtime directory.
func (s Socket) Greet(runtimeDir string) error {
	listener, err := PublishedPort(runtimeDir)
	if err != nil {
		return err
	}
	if err := errors.Join(s.Connect(listener), s.Send(Message{Command: CmdHello}.Bytes())); err != nil {
		return err
	}
	var answer []Message
	for len(answer) == 0 { // a probe for the port's last owner may come first
		if answer, _, err = s.Receive(); err != nil {
			return err
		}
	}
	if answer[0].Command != CmdWelcome {
		return fmt.Errorf("no WELCOME, but %v", answer)
	}
	return s.Connect(binary.NativeEndian.Uint32(answer[0].Attrs[AttrPort]))
}
