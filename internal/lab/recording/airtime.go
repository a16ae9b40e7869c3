package recording

import (
	"math"
	"time"

	"slotgate/internal/wifi/radiotap"
)

const usec = time.Microsecond

// modulation is what the airtime of an 802.11 transmission follows from. The zero value is none.
type modulation struct {
	preamble, symbol time.Duration
	symbolBits       float64
	extraBits        int // OFDM's service and tail
}

func (m modulation) airtime(bytes int) time.Duration {
	return m.preamble + m.symbol*time.Duration(math.Ceil(float64(8*bytes+m.extraBits)/m.symbolBits))
}

func modulationOf(r *frameHeader) modulation {
	const shortPreamble = 0x02
	switch rate := r.fields[radiotap.Rate]; {
	case r.fields[radiotap.VHT] != nil:
		return vht(r.fields[radiotap.VHT])
	case r.fields[radiotap.MCS] != nil:
		return ht(r.fields[radiotap.MCS])
	case rate != nil && rate[0] != 0 && rate[0] < 0x80:
		return legacy(float64(rate[0])/2, r.flag(shortPreamble))
	}
	return modulation{}
}

// legacy is 802.11b, or a and g.
func legacy(mbps float64, shortPreamble bool) modulation {
	switch {
	case mbps != 1 && mbps != 2 && mbps != 5.5 && mbps != 11:
		return modulation{20 * usec, 4 * usec, 4 * mbps, 22}
	case shortPreamble && mbps > 1:
		return modulation{96 * usec, usec, mbps, 0}
	}
	return modulation{192 * usec, usec, mbps, 0}
}

// ht is 802.11n. Its field is what is known, flags, and the MCS.
func ht(field []byte) modulation {
	const knownMCS, bandwidth, shortGuard, greenfield, stbc = 0x02, 0x03, 0x04, 0x08, 0x20
	known, flags, mcs := field[0], field[1], int(field[2])
	if known&knownMCS == 0 || mcs > 31 {
		return modulation{}
	}
	carriers, preamble, streams := 52, 32*usec, mcs/8+1
	if known&1 != 0 && flags&bandwidth == 1 {
		carriers = 108
	}
	if known&flags&greenfield != 0 {
		preamble = 20 * usec
	}
	trained := streams
	if known&stbc != 0 {
		trained += int(flags >> 5 & 3)
	}
	return mimo(preamble, mcs%8, carriers*streams, trained, known&flags&shortGuard != 0)
}

// vht is 802.11ac. Its field is what is known (two bytes), flags, the bandwidth, and each user's MCS and streams.
func vht(field []byte) modulation {
	const stbc, shortGuard, knownBandwidth = 0x01, 0x04, 0x40
	// The bandwidth's code also names the parts of a wider channel.
	widths := [...]int{
		52, 108, 52, 52, 234, 108, 108, 52, 52, 52, 52,
		468, 234, 234, 108, 108, 108, 108, 52, 52, 52, 52, 52, 52, 52, 52,
	}
	known, flags, carriers := field[0], field[0]&field[2], widths[0]
	if code := int(field[3] & 0x1f); known&knownBandwidth != 0 && code < len(widths) {
		carriers = widths[code]
	}
	for _, user := range field[4:8] {
		if mcs, streams := int(user>>4), int(user&0xf); streams > 0 && streams <= 8 && mcs < len(carrierBits) {
			return mimo(36*usec, mcs, carriers*streams, streams<<(flags&stbc), flags&shortGuard != 0)
		}
	}
	return modulation{}
}

// carrierBits are the data bits on one subcarrier of one stream, by MCS.
var carrierBits = [...]float64{1. / 2, 1, 3. / 2, 2, 3, 4, 9. / 2, 5, 6, 20. / 3, 15. / 2, 25. / 3}

func mimo(preamble time.Duration, mcs, carriers, trainedStreams int, shortGuard bool) modulation {
	if trainedStreams > 1 {
		trainedStreams += trainedStreams % 2
	}
	m := modulation{preamble + time.Duration(trainedStreams)*4*usec, 4 * usec, math.Round(carrierBits[mcs] * float64(carriers)), 22}
	if shortGuard {
		m.symbol = 3600 * time.Nanosecond
	}
	return m
}
