//go:build kernel

package guest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"

	"slotgate/nlbridge"
)

// Numbers from docs/protocol.md.
const (
	cmdAttach, cmdReport, cmdGrant, cmdRefuse = 3, 4, 5, 7

	attrRadio, attrSlot, attrState, attrTable, attrMasks, attrReason, attrText = 1, 5, 8, 9, 10, 12, 13

	attrName, attrOutcomes, attrSources, attrCommonSlots = 2, 6, 14, 15

	reasonNameInUse, reasonUnknownRadio = 4, 6

	commandOffset = unix.NLMSG_HDRLEN
	radioOffset   = unix.NLMSG_HDRLEN + unix.GENL_HDRLEN + unix.NLA_HDRLEN // RADIO comes first
)

var (
	native      = binary.NativeEndian
	errNoAnswer = errors.New("the kernel did not answer")
)

// peer plays the daemon, message by message, rightly or not.
type peer struct {
	t      testing.TB
	fd     int
	family uint16
	unread [][]byte // the module's own messages, in order
}

func openPeer(t testing.TB) *peer {
	t.Helper()
	conn, err := genetlink.Dial(nil)
	must(t, err)
	defer conn.Close()
	family, err := conn.GetFamily("slotgate")
	must(t, err)

	p := &peer{t: t, family: family.ID}
	must(t, p.open())
	t.Cleanup(p.close)
	return p
}

// linkedPeer has said HELLO.
func linkedPeer(t testing.TB) *peer {
	t.Helper()
	p := openPeer(t)
	must(t, p.ask(vector(t, "hello")))
	return p
}

func (p *peer) open() (err error) {
	if p.fd, err = unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.NETLINK_GENERIC); err != nil {
		return err
	}
	return unix.SetsockoptTimeval(p.fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &unix.Timeval{Sec: 30})
}

func (p *peer) close() {
	if p.fd >= 0 {
		_ = unix.Close(p.fd)
	}
	p.fd = -1
}

// addressed returns a message with the family's id as its type.
func (p *peer) addressed(message []byte) []byte {
	message = bytes.Clone(message)
	native.PutUint16(message[4:], p.family)
	return message
}

// ask sends a message for acknowledgement, and returns the kernel's answer.
func (p *peer) ask(message []byte) error {
	return p.send(message, unix.NLM_F_REQUEST|unix.NLM_F_ACK)
}

func (p *peer) send(message []byte, flags uint16) error {
	message = p.addressed(message)
	native.PutUint16(message[6:], flags)
	if err := unix.Sendto(p.fd, message, 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}); err != nil {
		return err
	}
	// The kernel answers within the send, if at all.
	for {
		datagram := p.receive(unix.MSG_DONTWAIT)
		switch {
		case datagram == nil:
			return errNoAnswer
		case native.Uint16(datagram[4:]) != unix.NLMSG_ERROR:
			p.keep(datagram)
		case native.Uint32(datagram[unix.NLMSG_HDRLEN:]) == 0:
			return nil
		default:
			return unix.Errno(-int32(native.Uint32(datagram[unix.NLMSG_HDRLEN:])))
		}
	}
}

func (p *peer) receive(flags int) []byte {
	datagram := make([]byte, 16384)
	for {
		n, _, err := unix.Recvfrom(p.fd, datagram, flags)
		switch {
		case err == nil:
			return datagram[:n]
		case errors.Is(err, unix.EAGAIN):
			return nil
		case !errors.Is(err, unix.EINTR):
			p.t.Errorf("receiving: %v", err)
			return nil
		}
	}
}

func (p *peer) keep(datagram []byte) {
	for len(datagram) > 0 {
		length := native.Uint32(datagram)
		p.unread, datagram = append(p.unread, datagram[:length]), datagram[length:]
	}
}

// next waits for the module's next message.
func (p *peer) next() []byte {
	p.t.Helper()
	if len(p.unread) == 0 {
		p.keep(p.receive(0))
	}
	if len(p.unread) == 0 {
		p.t.Fatal("the module sends nothing")
	}
	message := p.unread[0]
	p.unread = p.unread[1:]
	return message
}

func (p *peer) expect(want []byte) {
	p.t.Helper()
	if got, want := p.next(), p.addressed(want); !bytes.Equal(got, want) {
		p.t.Fatalf("the module sent\n%x, want\n%x", got, want)
	}
}

// nextAttach passes over other messages, and returns the RADIO of the next ATTACH.
func (p *peer) nextAttach() uint32 {
	p.t.Helper()
	for {
		if message := p.next(); message[commandOffset] == cmdAttach {
			return native.Uint32(message[radioOffset:])
		}
	}
}

func attributes(t testing.TB, message []byte) map[uint16][]byte {
	t.Helper()
	list, err := netlink.UnmarshalAttributes(message[commandOffset+unix.GENL_HDRLEN:])
	must(t, err)
	attrs := map[uint16][]byte{}
	for _, attr := range list {
		attrs[attr.Type] = attr.Data
	}
	return attrs
}

func encode(t testing.TB, command byte, fill func(*netlink.AttributeEncoder)) []byte {
	t.Helper()
	encoder := netlink.NewAttributeEncoder()
	fill(encoder)
	attrs, err := encoder.Encode()
	must(t, err)
	body := append([]byte{command, 1, 0, 0}, attrs...)
	message, err := netlink.Message{Header: netlink.Header{Length: uint32(unix.NLMSG_HDRLEN + len(body))}, Data: body}.MarshalBinary()
	must(t, err)
	return message
}

func grantMessage(t testing.TB, radio uint32, grant nlbridge.Grant) []byte {
	return encode(t, cmdGrant, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(attrRadio, radio)
		attrs.Uint64(attrSlot, grant.First)
		attrs.Uint8(attrState, grant.State)
		attrs.Bytes(attrTable, grant.Table)
		attrs.Bytes(attrMasks, grant.Masks)
	})
}

func refuseMessage(t testing.TB, radio, reason uint32, text string) []byte {
	return encode(t, cmdRefuse, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(attrRadio, radio)
		attrs.Uint32(attrReason, reason)
		attrs.String(attrText, text)
	})
}
