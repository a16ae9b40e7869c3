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

	radios  map[uint32]*attachment
	backlog []*attachment // radios with a grant unsent, in the order that they began to wait
	ending  string        // why the link must be closed; "" while it is sound
	quiet   time.Duration // for how long it has had no radio
	joined  bool          // its driver has connected to it
	others  int           // messages since the last sweep that were not accepted reports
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
	unsent  []byte        // its latest GRANT, while that is in the backlog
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
func (p *slotPath) peerIsGone(l *link) bool {
	if l.transport != transportUser {
		return false
	}
	// Until it reads its WELCOME, which may take a slot, the driver hears only the listener.
	if !l.joined && !errors.Is(p.listener.sock.sendTo(l.peer.port, probeMessage), unix.ECONNREFUSED) {
		return false
	}
	return errors.Is(l.sock.send(probeMessage), unix.ECONNREFUSED)
}

func (a *attachment) reportLimit() int { return 2000 + 4*int(time.Second/a.Slot) }
