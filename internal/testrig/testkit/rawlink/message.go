// Package rawlink speaks the slot protocol with none of nlbridge's code and none
// of its manners, for tests that watch the wire, time it or misbehave on it.
package rawlink

import (
	"encoding/binary"
	"time"

	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

// Commands and attributes, as docs/protocol.md numbers them.
const (
	CmdHello   = 1
	CmdWelcome = 2
	CmdAttach  = 3
	CmdReport  = 4
	CmdGrant   = 5
	CmdDetach  = 6
	CmdRefuse  = 7

	AttrRadio     = 1
	AttrName      = 2
	AttrSlotNs    = 3
	AttrLookahead = 4
	AttrSlot      = 5
	AttrOutcomes  = 6
	AttrMasks     = 10
	AttrPort      = 11
)

// Message is a command and its attributes' values.
type Message struct {
	Command byte
	Attrs   map[uint16][]byte
}

// U32 encodes an attribute's value.
func U32(n uint32) []byte { return binary.NativeEndian.AppendUint32(nil, n) }

// U64 is U32 for the wider attributes.
func U64(n uint64) []byte { return binary.NativeEndian.AppendUint64(nil, n) }

// Attach is the message that attaches a radio from slot 0.
func Attach(radio uint32, name string, slot time.Duration, lookahead uint32) Message {
	return Message{CmdAttach, map[uint16][]byte{
		AttrRadio: U32(radio), AttrName: []byte(name + "\x00"), AttrSlotNs: U64(uint64(slot)), AttrLookahead: U32(lookahead), AttrSlot: U64(0),
	}}
}

// Report is the message that reports slots.
func Report(radio uint32, first uint64, outcomes ...byte) Message {
	return Message{CmdReport, map[uint16][]byte{AttrRadio: U32(radio), AttrSlot: U64(first), AttrOutcomes: outcomes}}
}

// Bytes encodes the message, with its attributes in order of number.
func (m Message) Bytes() []byte {
	attrs := netlink.NewAttributeEncoder()
	for kind := range uint16(16) {
		if value, has := m.Attrs[kind]; has {
			attrs.Bytes(kind, value)
		}
	}
	body, _ := attrs.Encode()
	body = append([]byte{m.Command, 1, 0, 0}, body...)
	header := netlink.Header{Length: uint32(unix.NLMSG_HDRLEN + len(body)), Type: 0x5347, Flags: netlink.Request}
	b, _ := netlink.Message{Header: header, Data: body}.MarshalBinary()
	return b
}

// Parse splits a well-formed datagram, leaving out netlink's own messages.
func Parse(datagram []byte) (messages []Message) {
	for len(datagram) > 0 {
		length := binary.NativeEndian.Uint32(datagram)
		if length > unix.NLMSG_HDRLEN {
			m := Message{datagram[unix.NLMSG_HDRLEN], map[uint16][]byte{}}
			attrs, _ := netlink.UnmarshalAttributes(datagram[unix.NLMSG_HDRLEN+unix.GENL_HDRLEN : length])
			for _, attr := range attrs {
				m.Attrs[attr.Type] = attr.Data
			}
			messages = append(messages, m)
		}
		datagram = datagram[length:]
	}
	return messages
}
