package recording

import (
	"encoding/binary"
	"time"

	"slotgate/internal/wifi/radiotap"
)

// frameHeader holds the bytes of each radiotap field, or nil for one that is absent.
type frameHeader struct {
	fields [radiotap.VHT + 1][]byte
	length int
}

func parseFrameHeader(packet []byte) (r frameHeader) {
	r.length, _ = radiotap.Walk(packet, func(field int, value []byte) {
		if field < len(r.fields) {
			r.fields[field] = value
		}
	})
	return r
}

func (r *frameHeader) flag(mask byte) bool {
	return r.fields[radiotap.Flags] != nil && r.fields[radiotap.Flags][0]&mask != 0
}

// frameBytes is the size on the air of the frame in a packet of the given length.
func (r *frameHeader) frameBytes(packetLength int) int {
	const hasFCS, fcsBytes = 0x10, 4
	if r.flag(hasFCS) {
		return max(packetLength-r.length, 0)
	}
	return max(packetLength-r.length, 0) + fcsBytes
}

// aggregate returns the number that the frames of one A-MPDU share.
func (r *frameHeader) aggregate() (reference uint32, is bool) {
	if field := r.fields[radiotap.AMPDU]; field != nil {
		return binary.LittleEndian.Uint32(field), true
	}
	return 0, false
}

func (r *frameHeader) megahertz() uint16 {
	if field := r.fields[radiotap.Channel]; field != nil {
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
func (c *cardClock) refine(host time.Duration, r *frameHeader) time.Duration {
	const longestDelay = 20 * time.Millisecond
	if r.fields[radiotap.TSFT] == nil {
		return host
	}
	stamp, last := binary.LittleEndian.Uint64(r.fields[radiotap.TSFT]), c.last
	if c.last = stamp; stamp == last {
		return host
	}
	card := time.Duration(stamp) * time.Microsecond // it may wrap, and so does the offset
	if (card + c.offset - host).Abs() > longestDelay {
		c.offset = host - card
	}
	return card + c.offset
}
