package frame

import "encoding/binary"

// The radiotap fields that matter here, by their bit in the presence word.
const (
	fieldFlags       = 1
	fieldRate        = 2
	fieldChannel     = 3
	fieldTxFlags     = 15
	fieldDataRetries = 17
	morePresence     = 1 << 31
)

const (
	flagHasFCS = 0x10
	flagBadFCS = 0x40

	txFailed       = 0x01
	txNoAck        = 0x08
	txKeepSequence = 0x10

	radiotapFixed     = 8
	injectionRadiotap = radiotapFixed + 5
	fcsSize           = 4
)

// fieldLayouts run up to the last field that is read: a field's place depends on all before it.
var fieldLayouts = [fieldDataRetries + 1]struct{ align, size int }{
	{8, 8}, {1, 1}, {1, 1}, {2, 4}, {2, 2}, {1, 1}, {1, 1}, {2, 2}, {2, 2},
	{2, 2}, {1, 1}, {1, 1}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {1, 1}, {1, 1},
}

type radiotap struct {
	flags   uint8
	rate    uint8 // in 500 kb/s; 0 if not given
	mhz     uint16
	sent    bool // this host transmitted the frame
	txFlags uint16
	retries uint8
}

// parseRadiotap splits a captured packet into its header and the 802.11 frame, with any FCS.
func parseRadiotap(packet []byte) (header radiotap, mpdu []byte, ok bool) {
	if len(packet) < radiotapFixed || packet[0] != 0 {
		return header, nil, false
	}
	length := int(binary.LittleEndian.Uint16(packet[2:]))
	if length < radiotapFixed || length > len(packet) || !header.read(packet[:length]) {
		return header, nil, false
	}
	return header, packet[length:], true
}

func (r *radiotap) read(header []byte) bool {
	present, at := binary.LittleEndian.Uint32(header[4:]), radiotapFixed
	for word := present; word&morePresence != 0; at += 4 {
		if at+4 > len(header) {
			return false
		}
		word = binary.LittleEndian.Uint32(header[at:])
	}
	for field, layout := range fieldLayouts {
		if present&(1<<field) == 0 {
			continue
		}
		at += -at & (layout.align - 1)
		if at+layout.size > len(header) {
			return false
		}
		r.set(field, header[at:])
		at += layout.size
	}
	return true
}

func (r *radiotap) set(field int, value []byte) {
	switch field {
	case fieldFlags:
		r.flags = value[0]
	case fieldRate:
		r.rate = value[0]
	case fieldChannel:
		r.mhz = binary.LittleEndian.Uint16(value)
	case fieldTxFlags:
		r.sent, r.txFlags = true, binary.LittleEndian.Uint16(value)
	case fieldDataRetries:
		r.retries = value[0]
	}
}

// appendRadiotap asks for one attempt. mac80211 reads the retry count only beside a rate.
func appendRadiotap(b []byte, rate Rate, txFlags uint16) []byte {
	const retries = 0
	b = append(b, 0, 0, injectionRadiotap, 0)
	b = binary.LittleEndian.AppendUint32(b, 1<<fieldRate|1<<fieldTxFlags|1<<fieldDataRetries)
	b = append(b, byte(2*rate), 0)
	b = binary.LittleEndian.AppendUint16(b, txFlags)
	return append(b, retries)
}
