package frame

import (
	"encoding/binary"
	"hash/crc32"
)

// Cards lie about the FCS, so a frame has a length and a checksum of its own.
// The first release only compares sequence numbers, and takes what follows the
// Ethernet frame for padding, of which it allows 4 bytes at an MTU of 1,500. So the
// checksum goes there, and the sequence number holds a marker, a count and the length.
const (
	marker                = 0xc5
	countBits, lengthBits = 13, 11
	checksumSize          = 4

	// MaxPadded is the largest Ethernet frame that the first release takes with a checksum.
	MaxPadded = MaxEthernet - checksumSize
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// NewSequence returns the sequence number of a sender's count-th Ethernet frame.
func NewSequence(count uint32, length int) uint32 {
	return marker<<(countBits+lengthBits) | count%(1<<countBits)<<lengthBits | uint32(length)
}

// Marked says whether the sequence number promises a checksum. One in 256 of the first release's does so by chance.
func (d *Data) Marked() bool { return d.Sequence>>(countBits+lengthBits) == marker }

// checksum covers the two addresses and the body, as a card may rewrite the rest of the header.
func checksum(mpdu []byte) uint32 {
	return crc32.Update(crc32.Checksum(mpdu[4:16], castagnoli), castagnoli, mpdu[HeaderSize:])
}

// checkedPayload is nil unless the frame's own length leads to a right checksum.
func checkedPayload(mpdu []byte, sequence uint32) []byte {
	end := overhead + int(sequence%(1<<lengthBits))
	if end+checksumSize > len(mpdu) || binary.BigEndian.Uint32(mpdu[end:]) != checksum(mpdu[:end]) {
		return nil
	}
	return mpdu[overhead:end]
}

// uncheckedPayload ends before an FCS that the card claims, or that is plainly there.
func uncheckedPayload(mpdu []byte, claimsFCS bool) []byte {
	end := max(len(mpdu)-fcsSize, overhead)
	if claimsFCS || len(mpdu) == end+fcsSize && binary.LittleEndian.Uint32(mpdu[end:]) == crc32.ChecksumIEEE(mpdu[:end]) {
		return mpdu[overhead:end]
	}
	return mpdu[overhead:]
}
