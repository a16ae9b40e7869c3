package frame

import (
	"encoding/binary"

	"slotgate/internal/wifi/radiotap"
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

type captureHeader struct {
	flags   uint8
	rate    uint8 // in 500 kb/s; 0 if not given
	mhz     uint16
	sent    bool // this host transmitted the frame
	txFlags uint16
	retries uint8
}

// parseRadiotap splits a captured packet into its header and the 802.11 frame, with any FCS.
func parseRadiotap(packet []byte) (header captureHeader, mpdu []byte, ok bool) {
	length, ok := radiotap.Walk(packet, header.set)
	if !ok {
		return header, nil, false
	}
	return header, packet[length:], true
}

func (r *captureHeader) set(field int, value []byte) {
	switch field {
	case radiotap.Flags:
		r.flags = value[0]
	case radiotap.Rate:
		r.rate = value[0]
	case radiotap.Channel:
		r.mhz = binary.LittleEndian.Uint16(value)
	case radiotap.TxFlags:
		r.sent, r.txFlags = true, binary.LittleEndian.Uint16(value)
	case radiotap.DataRetries:
		r.retries = value[0]
	}
}

// appendRadiotap asks for one attempt. mac80211 reads the retry count only beside a rate.
func appendRadiotap(b []byte, rate Rate, txFlags uint16) []byte {
	const retries = 0
	b = append(b, 0, 0, injectionRadiotap, 0)
	b = binary.LittleEndian.AppendUint32(b, 1<<radiotap.Rate|1<<radiotap.TxFlags|1<<radiotap.DataRetries)
	b = append(b, byte(2*rate), 0)
	b = binary.LittleEndian.AppendUint16(b, txFlags)
	return append(b, retries)
}
