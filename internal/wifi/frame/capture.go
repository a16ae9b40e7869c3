package frame

import "time"

// Kind sorts captured packets.
type Kind uint8

// The kinds.
const (
	Foreign  Kind = iota // anything else on the air, frames with a bad FCS included
	Control              // an RTS, CTS or ACK; From is the station whose frame it serves
	Received             // a frame of the gated link
	Echo                 // a frame of the gated link that this host sent, with its fate
)

// Capture is what a monitor interface made of one packet.
type Capture struct {
	Kind Kind
	Data
	Acked   bool          // of an Echo to one station
	Retries int           // of an Echo: attempts after the first
	OnAir   time.Duration // at least; 0 if the card gave no rate
	MHz     int           // where the card was tuned; 0 if it did not say
}

// Parse sorts a packet from a monitor interface. Ethernet points into the packet.
// It cannot fail: what makes no sense still shows that the channel was in use.
func Parse(packet []byte) (c Capture) {
	header, mpdu, ok := parseRadiotap(packet)
	if !ok {
		return c
	}
	if header.flags&flagBadFCS == 0 {
		c = classify(header, mpdu)
	}
	c.OnAir, c.MHz = onAir(len(mpdu), int(header.rate)), int(header.mhz)
	return c
}

func classify(header captureHeader, mpdu []byte) Capture {
	if sender, ok := controlOwner(mpdu); ok {
		return Capture{Kind: Control, Data: Data{From: sender}}
	}
	data, ok := parseData(mpdu, header.flags&flagHasFCS != 0)
	switch {
	case !ok:
		return Capture{}
	case header.sent:
		acked := header.txFlags&txFailed == 0 && !data.To.IsGroup()
		return Capture{Kind: Echo, Data: data, Acked: acked, Retries: int(header.retries)}
	default:
		return Capture{Kind: Received, Data: data}
	}
}

// controlOwner returns the station that sent an RTS, or that a CTS or an ACK answers.
func controlOwner(mpdu []byte) (Addr, bool) {
	const typeRTS, typeCTS, typeAck = 0xb4, 0xc4, 0xd4
	switch {
	case len(mpdu) >= 16 && mpdu[0] == typeRTS:
		return Addr(mpdu[10:]), true
	case len(mpdu) >= 10 && (mpdu[0] == typeCTS || mpdu[0] == typeAck):
		return Addr(mpdu[4:]), true
	}
	return Addr{}, false
}
