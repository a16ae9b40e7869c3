package frame

// Kind sorts captured packets.
type Kind uint8

// The kinds.
const (
	Foreign  Kind = iota // anything else on the air, damaged frames included
	Ack                  // an acknowledgement; only To is set
	Received             // a frame of the gated link
	Echo                 // a frame of the gated link that this host sent, with its fate
)

// Capture is what a monitor interface made of one packet.
type Capture struct {
	Kind Kind
	Data
	Acked   bool // of an Echo to one station
	Retries int  // of an Echo: attempts after the first
}

// Parse sorts a packet from a monitor interface. Ethernet points into the packet.
// It cannot fail: what makes no sense still shows that the channel was in use.
func Parse(packet []byte) Capture {
	const typeAck, ackSize = 0xd4, 10
	header, mpdu, ok := parseRadiotap(packet)
	if !ok || header.flags&flagBadFCS != 0 {
		return Capture{}
	}
	if len(mpdu) >= ackSize && mpdu[0] == typeAck {
		return Capture{Kind: Ack, Data: Data{To: Addr(mpdu[4:])}}
	}
	data, ok := parseData(mpdu)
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
