package netdev

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
)

const (
	captureSize = 4096 // a longer frame is not of the link, and its start shows as much
	// captureBatch keeps a crowded channel from holding up the slot clock.
	captureBatch = 512
)

// Monitor captures from and injects into a monitor interface. It is not safe for concurrent use.
type Monitor struct {
	fd      int
	packet  [captureSize]byte
	control [64]byte
}

// OpenMonitor opens a packet socket on an interface that is up.
func OpenMonitor(index int) (*Monitor, error) {
	// With no protocol until it is bound, the socket gets nothing from other interfaces.
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("open a packet socket: %w", err)
	}
	all := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL))
	err = errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS_NEW, 1),
		unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: all, Ifindex: index}),
	)
	if err != nil {
		_ = unix.Close(fd)
		return nil, fmt.Errorf("set up a packet socket, which needs Linux 5.1 or later: %w", err)
	}
	return &Monitor{fd: fd}, nil
}

// Listen waits until a packet comes or the timeout passes, then hands over
// what has come, each packet with the TAI time at which the kernel got it.
func (m *Monitor) Listen(timeout time.Duration, heard func(packet []byte, at time.Duration)) error {
	if !Await(m.fd, timeout) {
		return nil
	}
	taiOffset := (slotclock.Now(unix.CLOCK_TAI) - slotclock.Now(unix.CLOCK_REALTIME)).Round(time.Second)
	for range captureBatch {
		n, controlSize, _, _, err := unix.Recvmsg(m.fd, m.packet[:], m.control[:], 0)
		if errors.Is(err, unix.EAGAIN) {
			break
		}
		if err != nil {
			return err
		}
		heard(m.packet[:n], timestamp(m.control[:controlSize])+taiOffset)
	}
	return nil
}

// Await sleeps until fd may be readable, or returns false once the timeout has passed.
// Unlike a wait for a time of day, it ends on time even if the clock is stepped.
func Await(fd int, timeout time.Duration) bool {
	limit := unix.NsecToTimespec(int64(max(timeout, 0)))
	ready, err := unix.Ppoll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, &limit, nil)
	return ready > 0 || err != nil
}

func timestamp(control []byte) time.Duration {
	if len(control) < unix.CmsgLen(16) {
		return slotclock.Now(unix.CLOCK_REALTIME)
	}
	value := control[unix.CmsgLen(0):]
	return time.Duration(binary.NativeEndian.Uint64(value))*time.Second + time.Duration(binary.NativeEndian.Uint64(value[8:]))
}

// Overran says whether the kernel has dropped packets since the last call.
func (m *Monitor) Overran() bool {
	stats, err := unix.GetsockoptTpacketStats(m.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS)
	return err != nil || stats.Drops > 0
}

// Inject sends a radiotap header and an 802.11 frame.
func (m *Monitor) Inject(packet []byte) error {
	_, err := unix.Write(m.fd, packet)
	return err
}

// Close closes the socket.
func (m *Monitor) Close() { _ = unix.Close(m.fd) }
