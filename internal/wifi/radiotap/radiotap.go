// Package radiotap finds the fields in the header that a card in monitor mode puts before each frame.
// gopacket's decoder allocates, and leaves out the extended channel that macOS writes, so it misreads what follows.
package radiotap

import "encoding/binary"

// Fields, by their bit in the presence word.
const (
	TSFT        = 0
	Flags       = 1
	Rate        = 2
	Channel     = 3
	TxFlags     = 15
	DataRetries = 17
	MCS         = 19
	AMPDU       = 20
	VHT         = 21
)

// layouts run up to the last field that is read, since a field's place depends on all before it.
var layouts = [VHT + 1]struct{ align, size int }{
	{8, 8}, {1, 1}, {1, 1}, {2, 4}, {2, 2}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 2}, {1, 1},
	{1, 1}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {1, 1}, {1, 1}, {4, 8}, {1, 3}, {4, 8}, {2, 12},
}

// Walk visits each field in order, up to any damage. It returns the length
// that the header claims, and whether the packet holds all of it, undamaged.
func Walk(packet []byte, visit func(field int, value []byte)) (length int, ok bool) {
	const fixed, morePresence = 8, 1 << 31
	if len(packet) < fixed || packet[0] != 0 {
		return 0, false
	}
	length = int(binary.LittleEndian.Uint16(packet[2:]))
	present, header, at := binary.LittleEndian.Uint32(packet[4:]), packet[:min(length, len(packet))], fixed
	for word := present; word&morePresence != 0; at += 4 {
		if at+4 > len(header) {
			return length, false
		}
		word = binary.LittleEndian.Uint32(header[at:])
	}
	for field, layout := range layouts {
		if present&(1<<field) == 0 {
			continue
		}
		if at += -at & (layout.align - 1); at+layout.size > len(header) {
			return length, false
		}
		visit(field, header[at:at+layout.size])
		at += layout.size
	}
	return length, length >= fixed && length <= len(packet)
}
