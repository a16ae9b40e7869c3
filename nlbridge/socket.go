package nlbridge

import (
	"errors"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// socket is a non-blocking netlink socket that receives each datagram with its
// sender's credentials. It calls the kernel directly, as the wrappers in
// x/sys/unix and mdlayher/netlink allocate for every datagram.
type socket struct {
	fd   int
	port uint32
}

// sender is who sent a datagram, on the kernel's word.
type sender struct {
	port     uint32
	pid      int32
	uid, gid uint32
}

// inbox is the reusable storage for receiving one datagram.
type inbox struct {
	header  unix.Msghdr
	vector  unix.Iovec
	address unix.RawSockaddrNetlink
	control struct {
		header unix.Cmsghdr
		unix.Ucred
	}
	data [maxDatagram]byte
}

var (
	errOversized     = errors.New("a datagram is over 16384 bytes; split it")
	errNoCredentials = errors.New("a datagram came with no credentials")
)

// openSocket binds a socket of a netlink protocol to a port that the kernel picks.
func openSocket(protocol int) (socket, error) {
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, protocol)
	if err != nil {
		return socket{}, os.NewSyscallError("socket(AF_NETLINK)", err)
	}
	s := socket{fd: fd}
	if err := s.bind(); err != nil {
		s.close()
		return socket{}, err
	}
	return s, nil
}

// dialUser opens a user-space socket that exchanges datagrams with one port only.
func dialUser(port uint32) (socket, error) {
	s, err := openSocket(unix.NETLINK_USERSOCK)
	if err != nil {
		return socket{}, err
	}
	if err := s.connect(port); err != nil {
		s.close()
		return socket{}, err
	}
	return s, nil
}

func (s *socket) bind() error {
	if err := unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_PASSCRED, 1); err != nil {
		return os.NewSyscallError("setsockopt(SO_PASSCRED)", err)
	}
	if err := unix.Bind(s.fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}); err != nil {
		return os.NewSyscallError("bind", err)
	}
	address, err := unix.Getsockname(s.fd)
	if err != nil {
		return os.NewSyscallError("getsockname", err)
	}
	s.port = address.(*unix.SockaddrNetlink).Pid
	return nil
}

func (s socket) connect(port uint32) error {
	return os.NewSyscallError("connect", unix.Connect(s.fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Pid: port}))
}

// send passes a datagram to the connected port. Its errors are bare errnos.
func (s socket) send(datagram []byte) error {
	_, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, uintptr(s.fd),
		uintptr(unsafe.Pointer(&datagram[0])), uintptr(len(datagram)), unix.MSG_DONTWAIT, 0, 0)
	if errno != 0 {
		return errno
	}
	return nil
}

func (s socket) sendTo(port uint32, datagram []byte) error {
	return unix.Sendto(s.fd, datagram, unix.MSG_DONTWAIT, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Pid: port})
}

// receive returns the next datagram, which stays valid until the inbox is used again, or EAGAIN.
func (s socket) receive(in *inbox) ([]byte, sender, error) { return s.receiveOrWait(in, false) }

// allowWaiting lets receiveOrWait sleep for up to limit. No other call ever does.
func (s socket) allowWaiting(limit time.Duration) error {
	timeout := unix.NsecToTimeval(int64(limit))
	if err := unix.SetsockoptTimeval(s.fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &timeout); err != nil {
		return os.NewSyscallError("setsockopt(SO_RCVTIMEO)", err)
	}
	return os.NewSyscallError("fcntl", unix.SetNonblock(s.fd, false))
}

func (s socket) receiveOrWait(in *inbox, wait bool) ([]byte, sender, error) {
	in.prepare()
	var n uintptr
	var errno unix.Errno
	if wait {
		n, _, errno = unix.Syscall(unix.SYS_RECVMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&in.header)), 0)
	} else {
		n, _, errno = unix.RawSyscall(unix.SYS_RECVMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&in.header)), unix.MSG_DONTWAIT)
	}
	if errno == unix.EINTR {
		errno = unix.EAGAIN // the same to callers, and errors.Is may allocate when it does not match
	}
	if errno != 0 {
		return nil, sender{}, errno
	}
	if in.control.header.Level != unix.SOL_SOCKET || in.control.header.Type != unix.SCM_CREDENTIALS {
		return nil, sender{}, errNoCredentials
	}
	from := sender{port: in.address.Pid, pid: in.control.Pid, uid: in.control.Uid, gid: in.control.Gid}
	if in.header.Flags&unix.MSG_TRUNC != 0 {
		return nil, from, errOversized
	}
	return in.data[:n], from, nil
}

func (s socket) close() { _ = unix.Close(s.fd) }

func (in *inbox) prepare() {
	in.control.header = unix.Cmsghdr{}
	in.vector.Base = &in.data[0]
	in.vector.SetLen(len(in.data))
	in.header.Name = (*byte)(unsafe.Pointer(&in.address))
	in.header.Namelen = unix.SizeofSockaddrNetlink
	in.header.Iov = &in.vector
	in.header.SetIovlen(1)
	in.header.Control = (*byte)(unsafe.Pointer(&in.control))
	in.header.SetControllen(int(unsafe.Sizeof(in.control)))
}
