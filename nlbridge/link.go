package nlbridge

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"
)

const (
	transportUser   = "user"
	transportKernel = "kernel"
)

// link is the daemon's socket to one driver, over either transport.
type link struct {
	sock        socket
	messageType uint16
	transport   string
	peer        sender        // all zero for the kernel
	closed      chan struct{} // closed when the link is

	radios map[uint32]*attachment
	ending string        // why the link must be closed; "" while it is sound
	quiet  time.Duration // for how long it has had no radio
	others int           // messages since the last sweep that were not accepted reports
}

// attachment is one radio on a link.
type attachment struct {
	RadioInfo
	id      uint32
	link    *link
	session Session

	next    uint64        // the first slot not yet reported
	reports int           // accepted since the last sweep
	quiet   time.Duration // for how long it has not reported
}

func newLink(sock socket, messageType uint16, transport string) *link {
	return &link{
		sock: sock, messageType: messageType, transport: transport,
		closed: make(chan struct{}), radios: map[uint32]*attachment{},
	}
}

// trusts guards against another user who binds the peer's port after the peer has gone.
func (l *link) trusts(from sender) bool {
	return from.port == l.peer.port && (from.port == 0 || from.uid == l.peer.uid || from.uid == 0)
}

// peerIsGone is true once the driver's socket is closed. The kernel's end never is.
func (l *link) peerIsGone() bool {
	return l.transport == transportUser && errors.Is(l.sock.send(probeMessage), unix.ECONNREFUSED)
}

func (a *attachment) reportLimit() int { return 2000 + 4*int(time.Second/a.Slot) }
