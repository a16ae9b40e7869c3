package nlbridge

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// listener is the published port, where drivers say HELLO and get a link of their
// own. Anyone can send to it, so it is served away from the slot path.
type listener struct {
	server    *Server
	sock      socket
	file      *os.File // owns sock, and puts it in Go's poller
	admission admission
	in        inbox
}

func openListener(server *Server) (*listener, error) {
	sock, err := openSocket(unix.NETLINK_USERSOCK)
	if err != nil {
		return nil, err
	}
	return &listener{server: server, sock: sock, file: os.NewFile(uintptr(sock.fd), "netlink")}, nil
}

// serve answers callers until the listener is closed.
func (l *listener) serve() {
	conn, err := l.file.SyscallConn()
	for err == nil {
		err = conn.Read(func(uintptr) bool { return l.answerNext() })
		// A flood must not keep the slot path off a machine's only core.
		runtime.Gosched()
	}
}

// answerNext reports whether there was a datagram.
func (l *listener) answerNext() bool {
	datagram, from, err := l.sock.receive(&l.in)
	switch {
	case errors.Is(err, unix.EAGAIN):
		return false
	case err != nil:
		l.server.refusals.add(receiveReason(err), from, "", err)
	default:
		l.answer(datagram, from)
	}
	return true
}

func (l *listener) answer(datagram []byte, from sender) {
	if why, err := l.admission.check(from); err != nil {
		l.refuse(why, from, err)
		return
	}
	var m message
	_, err := m.decode(datagram, userMessageType)
	if err == nil && m.command != cmdHello {
		err = errCommand
	}
	switch {
	case errors.Is(err, errVersion):
		l.refuse(reasonVersion, from, err)
	case err != nil:
		l.server.refusals.add(reasonMalformed, from, "", err)
	default:
		l.welcome(from)
	}
}

func (l *listener) welcome(from sender) {
	if l.server.linkCount.Load() >= maxLinks {
		l.refuse(reasonFull, from, fmt.Errorf("the daemon is at its limit of %d links; put more radios on each", maxLinks))
		return
	}
	sock, err := dialUser(from.port)
	if err != nil {
		l.refuse(reasonFull, from, fmt.Errorf("the daemon cannot open a link: %w; raise its limit of open files", err))
		return
	}
	if err := l.sock.sendTo(from.port, welcomeMessage(sock.port)); err != nil {
		sock.close()
		return
	}
	link := newLink(sock, userMessageType, transportUser)
	link.peer = from
	l.server.adopt(link)
}

func (l *listener) refuse(why reason, from sender, cause error) {
	l.server.refusals.add(why, from, "", cause)
	if why != reasonRate { // answering a flood would double it
		_ = l.sock.sendTo(from.port, refuseMessage(userMessageType, 0, why, cause))
	}
}

func (l *listener) close() { _ = l.file.Close() }

func receiveReason(err error) reason {
	if errors.Is(err, errOversized) {
		return reasonOversized
	}
	return reasonMalformed
}
