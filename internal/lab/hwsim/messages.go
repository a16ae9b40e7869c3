package hwsim

import (
	"encoding/binary"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"

	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// From the kernel's mac80211_hwsim.h.
const (
	familyName = "MAC80211_HWSIM"

	cmdRegister = 1
	cmdFrame    = 2
	cmdTxInfo   = 3

	attrReceiver    = 1
	attrTransmitter = 2
	attrFrame       = 3
	attrFlags       = 4
	attrRxRate      = 5
	attrSignal      = 6
	attrTxInfo      = 7
	attrCookie      = 8
	attrFrequency   = 19

	flagAcked = 1 << 2

	signalDBm = 1<<32 - 50 // -50
)

// transmission is a frame that a radio has put on the air.
type transmission struct {
	radio  frame.Addr // hwsim's address for the radio, not the one in its frames
	mpdu   []byte
	mhz    uint32
	flags  uint32
	rate   byte // index of the first rate to try
	tries  int  // that the radio would make
	cookie uint64
	at     time.Duration // when the medium got it: a sender's own claim is not evidence
}

func decodeTransmission(data []byte) (t transmission, ok bool) {
	var m genetlink.Message
	if m.UnmarshalBinary(data) != nil || m.Header.Command != cmdFrame {
		return t, false
	}
	attrs, err := netlink.NewAttributeDecoder(m.Data)
	if err != nil {
		return t, false
	}
	for attrs.Next() {
		switch attrs.Type() {
		case attrTransmitter:
			copy(t.radio[:], attrs.Bytes())
		case attrFrame:
			t.mpdu = attrs.Bytes()
		case attrFlags:
			t.flags = attrs.Uint32()
		case attrFrequency:
			t.mhz = attrs.Uint32()
		case attrCookie:
			t.cookie = attrs.Uint64()
		case attrTxInfo:
			t.rate, t.tries = decodeRates(attrs.Bytes())
		}
	}
	return t, attrs.Err() == nil
}

// decodeRates reads pairs of a rate's index and a count, up to an index of -1.
func decodeRates(pairs []byte) (first byte, tries int) {
	for i := 0; i+1 < len(pairs) && int8(pairs[i]) >= 0; i += 2 {
		first, tries = pairs[0], tries+int(pairs[i+1])
	}
	return first, tries
}

func encodeDelivery(radio frame.Addr, t transmission) genetlink.Message {
	return encode(cmdFrame,
		netlink.Attribute{Type: attrReceiver, Data: radio[:]},
		netlink.Attribute{Type: attrFrame, Data: t.mpdu},
		netdev.Word(attrRxRate, uint32(t.rate)), netdev.Word(attrSignal, signalDBm), netdev.Word(attrFrequency, t.mhz))
}

// encodeStatus tells the sender that one attempt was made.
func encodeStatus(t transmission, acked bool) genetlink.Message {
	const noRate = 0xff
	if acked {
		t.flags |= flagAcked
	}
	return encode(cmdTxInfo,
		netlink.Attribute{Type: attrTransmitter, Data: t.radio[:]},
		netlink.Attribute{Type: attrCookie, Data: binary.NativeEndian.AppendUint64(nil, t.cookie)},
		netlink.Attribute{Type: attrTxInfo, Data: []byte{t.rate, 1, noRate, 0, noRate, 0, noRate, 0}},
		netdev.Word(attrFlags, t.flags), netdev.Word(attrSignal, signalDBm))
}

func encode(command uint8, attrs ...netlink.Attribute) genetlink.Message {
	data, _ := netlink.MarshalAttributes(attrs) // fails only past 64 kB, far more than the kernel sends
	return genetlink.Message{Header: genetlink.Header{Command: command}, Data: data}
}
