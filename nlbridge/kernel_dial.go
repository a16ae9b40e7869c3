package nlbridge

import (
	"encoding/binary"
	"errors"
	"fmt"

	"golang.org/x/sys/unix"
)

// dialKernel opens a link to the kernel module. Its refusals are wrapped errnos.
func dialKernel(family uint16) (socket, error) {
	sock, err := openSocket(unix.NETLINK_GENERIC)
	if err != nil {
		return socket{}, err
	}
	if err := greetKernel(sock, family); err != nil {
		sock.close()
		return socket{}, fmt.Errorf("HELLO to the kernel module: %w", err)
	}
	return sock, nil
}

func greetKernel(sock socket, family uint16) error {
	if err := sock.connect(0); err != nil {
		return err
	}
	hello := helloMessage(family)
	binary.NativeEndian.PutUint16(hello[6:], unix.NLM_F_REQUEST|unix.NLM_F_ACK)
	if err := sock.send(hello); err != nil {
		return err
	}
	return peekRefusal(sock)
}

// peekRefusal returns the error in the answer to HELLO, which the kernel gives
// within the send. ATTACHes may overtake an acknowledgement, or leave it no room, so
// all is left for the slot path to read.
func peekRefusal(sock socket) error {
	var head [unix.NLMSG_HDRLEN + 4]byte
	n, _, err := unix.Recvfrom(sock.fd, head[:], unix.MSG_PEEK)
	switch {
	case errors.Is(err, unix.ENOBUFS):
		return nil
	case err != nil:
		return err
	case n < len(head), binary.NativeEndian.Uint16(head[4:]) != unix.NLMSG_ERROR:
		return nil
	}
	if code := int32(binary.NativeEndian.Uint32(head[unix.NLMSG_HDRLEN:])); code != 0 {
		return unix.Errno(-code)
	}
	return nil
}
