package nlbridge

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// door is the published port, where drivers say HELLO and get a link of their
// own. Anyone can send to it, so it is served away from the slot path.
type door struct {
	server    *Server
	sock      socket
	file      *os.File // owns sock, and puts it in Go's poller
	admission admission
	in        inbox
}

func openDoor(server *Server) (*door, error) {
	sock, err := openSocket(unix.NETLINK_USERSOCK)
	if err != nil {
		return nil, err
	}
	return &door{server: server, sock: sock, file: os.NewFile(uintptr(sock.fd), "netlink")}, nil
}

// serve answers callers until the door is closed.
func (d *door) serve() {
	conn, err := d.file.SyscallConn()
	for err == nil {
		err = conn.Read(func(uintptr) bool { return d.answerNext() })
		// A flood must not keep the slot path off a machine's only core.
		runtime.Gosched()
	}
}

// answerNext reports whether there was a datagram.
func (d *door) answerNext() bool {
	datagram, from, err := d.sock.receive(&d.in)
	switch {
	case errors.Is(err, unix.EAGAIN):
		return false
	case err != nil:
		d.server.refusals.add(receiveReason(err), from, "", err)
	default:
		d.answer(datagram, from)
	}
	return true
}

func (d *door) answer(datagram []byte, from sender) {
	if why, err := d.admission.check(from); err != nil {
		d.refuse(why, from, err)
		return
	}
	var m message
	_, err := m.decode(datagram, userMessageType)
	if err == nil && m.command != cmdHello {
		err = errCommand
	}
	switch {
	case errors.Is(err, errVersion):
		d.refuse(reasonVersion, from, err)
	case err != nil:
		d.server.refusals.add(reasonMalformed, from, "", err)
	default:
		d.welcome(from)
	}
}

func (d *door) welcome(from sender) {
	if d.server.linkCount.Load() >= maxLinks {
		d.refuse(reasonFull, from, fmt.Errorf("the daemon is at its limit of %d links; put more radios on each", maxLinks))
		return
	}
	sock, err := dialUser(from.port)
	if err != nil {
		d.refuse(reasonFull, from, fmt.Errorf("the daemon cannot open a link: %w; raise its limit of open files", err))
		return
	}
	if err := d.sock.sendTo(from.port, welcomeMessage(sock.port)); err != nil {
		sock.close()
		return
	}
	link := newLink(sock, userMessageType, transportUser)
	link.peer = from
	d.server.adopt(link)
}

func (d *door) refuse(why reason, from sender, cause error) {
	d.server.refusals.add(why, from, "", cause)
	if why != reasonRate { // answering a flood would double it
		_ = d.sock.sendTo(from.port, refuseMessage(userMessageType, 0, why, cause))
	}
}

func (d *door) close() { _ = d.file.Close() }

func receiveReason(err error) reason {
	if errors.Is(err, errOversized) {
		return reasonOversized
	}
	return reasonMalformed
}
