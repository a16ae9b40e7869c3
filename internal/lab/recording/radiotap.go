package recording

import (
	"encoding/binary"
	"time"
)

// The radiotap fields that matter here, by their bit in the presence word.
const (
	fieldTSFT    = 0
	fieldFlags   = 1
	fieldRate    = 2
	fieldChannel = 3
	fieldMCS     = 19
	fieldAMPDU   = 20
	fieldVHT     = 21
)

// fieldLayouts run up to the last field that is read, since a field's place depends on all before it.
// gopacket's decoder leaves out the 18th, which macOS writes, and so would misread the rest.
var fieldLayouts = [fieldVHT + 1]struct{ align, size int }{
	{8, 8}, {1, 1}, {1, 1}, {2, 4}, {2, 2}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 2}, {1, 1},
	{1, 1}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {1, 1}, {1, 1}, {4, 8}, {1, 3}, {4, 8}, {2, 12},
}

// radiotap holds the bytes of each field, or nil for one that is absent.
type radiotap struct {
	fields [len(fieldLayouts)][]byte
	length int
}

// parseRadiotap keeps the fields up to any damage.
func parseRadiotap(packet []byte) (r radiotap) {
	const fixed, morePresence = 8, 1 << 31
	if len(packet) < fixed || packet[0] != 0 {
		return r
	}
	r.length = int(binary.LittleEndian.Uint16(packet[2:]))
	present, header, at := binary.LittleEndian.Uint32(packet[4:]), packet[:min(r.length, len(packet))], fixed
	for word := present; word&morePresence != 0; at += 4 {
		if at+4 > len(header) {
			return r
		}
		word = binary.LittleEndian.Uint32(header[at:])
	}
	for field, layout := range fieldLayouts {
		if present&(1<<field) == 0 {
			continue
		}
		if at += -at & (layout.align - 1); at+layout.size > len(header) {
			break
		}
		r.fields[field], at = header[at:at+layout.size], at+layout.size
	}
	return r
}

func (r *radiotap) flag(mask byte) bool {
	return r.fields[fieldFlags] != nil && r.fields[fieldFlags][0]&mask != 0
}

// frameBytes is the size on the air of the frame in a packet of the given length.
func (r *radiotap) frameBytes(packetLength int) int {
	const hasFCS, fcsBytes = 0x10, 4
	if r.flag(hasFCS) {
		return max(packetLength-r.length, 0)
	}
	return max(packetLength-r.length, 0) + fcsBytes
}

// aggregate returns the number that the frames of one A-MPDU share.
func (r *radiotap) aggregate() (reference uint32, is bool) {
	if field := r.fields[fieldAMPDU]; field != nil {
		return binary.LittleEndian.Uint32(field), true
	}
	return 0, false
}

func (r *radiotap) megahertz() uint16 {
	if field := r.fields[fieldChannel]; field != nil {
		return binary.LittleEndian.Uint16(field)
	}
	return 0
}

// cardClock lays the card's exact time stamps on the host's, which come late and in batches.
type cardClock struct {
	last   uint64        // microseconds
	offset time.Duration // from the card's to the host's
}

// refine keeps the host's time when the card's is missing, stands still or jumps.
func (c *cardClock) refine(host time.Duration, r *radiotap) time.Duration {
	const longestDelay = 20 * time.Millisecond
	if r.fields[fieldTSFT] == nil {
		return host
	}
	stamp, last := binary.LittleEndian.Uint64(r.fields[fieldTSFT]), c.last
	if c.last = stamp; stamp == last {
		return host
	}
	card := time.Duration(stamp) * time.Microsecond // it may wrap, and so does the offset
	if (card + c.offset - host).Abs() > longestDelay {
		c.offset = host - card
	}
	return card + c.offset
}
