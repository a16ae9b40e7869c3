package frame

import "time"

// Rate is an OFDM bit rate in Mb/s.
type Rate int

// Rates are those of 802.11a/g, which exist in every band.
var Rates = []Rate{6, 9, 12, 18, 24, 36, 48, 54}

// Airtime is the longest that a card needs on a free channel to make so many
// attempts at an Ethernet frame of this size, with their back-offs and ACKs.
func (r Rate) Airtime(size, attempts int) time.Duration {
	const (
		symbol, backoffSlot = 4 * time.Microsecond, 9 * time.Microsecond
		// AIFS, preamble, signal extension, SIFS and an ACK at 6 Mb/s.
		fixed                  = (43 + 20 + 6 + 16 + 50) * time.Microsecond
		serviceAndTailBits     = 22
		firstWindow, maxWindow = 15, 1023
	)
	bits, perSymbol := serviceAndTailBits+8*Size(size), 4*int(r)
	one := fixed + symbol*time.Duration((bits+perSymbol-1)/perSymbol)

	total, window := time.Duration(0), firstWindow
	for range attempts {
		total += one + backoffSlot*time.Duration(window)
		window = min(2*window+1, maxWindow)
	}
	return total
}

// AckTime is how long the channel stays busy after a frame, for SIFS and an ACK at 6 Mb/s.
const AckTime = 60 * time.Microsecond

// OnAir is the least time for which an 802.11 frame of this size fills the channel.
func (r Rate) OnAir(size int) time.Duration { return onAir(size, 2*int(r)) }

// onAir takes radiotap's rate, which is 0 for one that it cannot express.
func onAir(size, halfMegabits int) time.Duration {
	const preamble = 20 * time.Microsecond
	if halfMegabits == 0 {
		return 0
	}
	return preamble + time.Duration(16*size)*time.Microsecond/time.Duration(halfMegabits)
}
