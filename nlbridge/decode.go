package nlbridge

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"golang.org/x/sys/unix"

	"slotgate/histories"
)

var (
	// errControl marks netlink's own messages, which are not ours to judge.
	errControl   = errors.New("a netlink control message")
	errLength    = errors.New("a message's length does not fit its datagram")
	errType      = errors.New("a message's type is not the slot protocol's")
	errVersion   = errors.New("this end speaks only version 1 of the slot protocol")
	errCommand   = errors.New("a message's command is unknown, or not for this end")
	errAttribute = errors.New("an attribute has the wrong length, or a string has no closing NUL")
	errMissing   = errors.New("a message lacks an attribute that its command needs")
	errNumber    = errors.New("RADIO must not be 0, and SLOT must be below 2^63")
	errOutcomes  = errors.New("a report must have 1 to 1024 outcomes, each 0 to 4, and no more late slots than that")
	errSources   = errors.New("a report's SOURCES must have one byte for each outcome")
)

// decode reads the first message of a datagram and returns what follows it.
// After an error the rest, if any, can still be read.
func (m *message) decode(datagram []byte, messageType uint16) (rest []byte, err error) {
	if len(datagram) < unix.NLMSG_HDRLEN {
		return nil, errLength
	}
	length := binary.NativeEndian.Uint32(datagram)
	if length < unix.NLMSG_HDRLEN || uint64(length) > uint64(len(datagram)) {
		return nil, errLength
	}
	rest = datagram[min(align(int(length)), len(datagram)):]
	switch actualType := binary.NativeEndian.Uint16(datagram[4:]); {
	case actualType < unix.NLMSG_MIN_TYPE:
		return rest, errControl
	case actualType != messageType:
		return rest, errType
	case length < headerSize:
		return rest, errLength
	}
	return rest, m.decodeBody(datagram[unix.NLMSG_HDRLEN:length])
}

func (m *message) decodeBody(body []byte) error {
	*m = message{command: command(body[0])}
	if body[1] != protocolVersion {
		return errVersion
	}
	if m.command < cmdHello || m.command > cmdRefuse {
		return errCommand
	}
	seen, err := m.decodeAttributes(body[unix.GENL_HDRLEN:])
	if err != nil {
		return err
	}
	if requiredAttrs[m.command]&^seen != 0 {
		return errMissing
	}
	if seen&(1<<attrRadio) != 0 && m.radio == 0 || m.slot >= slotLimit {
		return errNumber
	}
	return m.checkPayload()
}

func (m *message) decodeAttributes(b []byte) (seen uint16, err error) {
	for len(b) > 0 {
		if len(b) < unix.NLA_HDRLEN {
			return 0, errAttribute
		}
		length := int(binary.NativeEndian.Uint16(b))
		if length < unix.NLA_HDRLEN || length > len(b) {
			return 0, errAttribute
		}
		if kind := binary.NativeEndian.Uint16(b[2:]); kind >= attrRadio && kind < attrEnd {
			if !m.set(kind, b[unix.NLA_HDRLEN:length]) {
				return 0, errAttribute
			}
			seen |= 1 << kind
		}
		b = b[min(align(length), len(b)):]
	}
	return seen, nil
}

func (m *message) set(kind uint16, value []byte) (ok bool) {
	if size := attrSizes[kind]; size != 0 && size != len(value) {
		return false
	}
	ok = true
	switch kind {
	case attrRadio:
		m.radio = binary.NativeEndian.Uint32(value)
	case attrName:
		m.name, ok = bytes.CutSuffix(value, []byte{0})
	case attrSlotNs:
		m.slotNs = binary.NativeEndian.Uint64(value)
	case attrLookahead:
		m.lookahead = binary.NativeEndian.Uint32(value)
	case attrSlot:
		m.slot = binary.NativeEndian.Uint64(value)
	case attrOutcomes:
		m.outcomes = value
	case attrLate:
		m.late = binary.NativeEndian.Uint32(value)
	case attrState:
		m.state = value[0]
	case attrTable:
		m.table = value
	case attrMasks:
		m.masks = value
	case attrPort:
		m.port = binary.NativeEndian.Uint32(value)
	case attrReason:
		m.reason = reason(binary.NativeEndian.Uint32(value))
	case attrText:
		m.text, ok = bytes.CutSuffix(value, []byte{0})
	case attrSources:
		m.sources = value
	case attrCommonSlots:
		m.commonSlots = value[0] == 1
	}
	return ok
}

func (m *message) checkPayload() error {
	switch m.command {
	case cmdGrant:
		grant := m.grant()
		return grant.check()
	case cmdReport:
		count := len(m.outcomes)
		if count == 0 || count > MaxLookahead || m.late > uint32(count) || slices.Max(m.outcomes) > byte(histories.Unknown) {
			return errOutcomes
		}
		if m.sources != nil && len(m.sources) != count {
			return errSources
		}
	}
	return nil
}
