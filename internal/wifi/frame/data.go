// Package frame builds the 802.11 frames that carry the gated link, and sorts
// what a monitor interface captures. Its parsers face the open air.
package frame

import (
	"bytes"
	"encoding/binary"
	"net"
)

// Addr is a MAC address.
type Addr [6]byte

// Broadcast reaches every station.
var Broadcast = Addr{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}

// IsGroup says whether the address is a broadcast or multicast one, which nobody acknowledges.
func (a Addr) IsGroup() bool { return a[0]&1 != 0 }

func (a Addr) String() string { return net.HardwareAddr(a[:]).String() }

// Sizes in bytes.
const (
	// HeaderSize is that of an 802.11 header with three addresses.
	HeaderSize = 24
	// MaxEthernet is the largest frame carried: 1,500 bytes, a header and a VLAN tag.
	MaxEthernet = 1518
	// MinEthernet is a bare Ethernet header.
	MinEthernet = 14
	// MaxInjection is the largest packet that AppendInjection makes.
	MaxInjection = injectionRadiotap + overhead + MaxEthernet + checksumSize

	overhead = HeaderSize + len(bodyPrefix) + 8
	typeData = 0x08
)

// network takes the place of a BSSID.
var network = Addr{0x02, 's', 'l', 'o', 't', 'g'}

// bodyPrefix is LLC/SNAP with IEEE's EtherType for local experiments, then "sg" and a 2-byte version.
var bodyPrefix = [...]byte{0xaa, 0xaa, 0x03, 0, 0, 0, 0x88, 0xb5, 's', 'g', 0, 1}

// Data is one Ethernet frame on its way between two cards.
type Data struct {
	To, From Addr
	Sequence uint32 // from NewSequence; the same in every attempt, so that the receiver can drop copies
	Slot     uint32 // the low bits of the slot's number, by the sender's clock
	Ethernet []byte

	// Unchecked means that no right checksum follows: the frame is damaged, or in the first release's form.
	Unchecked bool
}

// AppendInjection appends the packet that makes a monitor interface send d once.
func (d *Data) AppendInjection(b []byte, rate Rate) []byte {
	txFlags := uint16(txKeepSequence)
	if d.To.IsGroup() {
		txFlags |= txNoAck
	}
	b = appendRadiotap(b, rate, txFlags)
	start := len(b)
	b = AppendHeader(b, d.To, d.From, network, uint16(d.Sequence>>lengthBits))
	b = append(b, bodyPrefix[:]...)
	b = binary.BigEndian.AppendUint32(b, d.Sequence)
	b = binary.BigEndian.AppendUint32(b, d.Slot)
	if b = append(b, d.Ethernet...); d.Unchecked {
		return b
	}
	return binary.BigEndian.AppendUint32(b, checksum(b[start:]))
}

// Size is that of the 802.11 frame which carries so many bytes of Ethernet.
func Size(ethernet int) int { return overhead + ethernet + checksumSize + fcsSize }

// AppendHeader appends the header of a plain data frame between two stations.
func AppendHeader(b []byte, to, from, bssid Addr, sequence uint16) []byte {
	b = append(b, typeData, 0, 0, 0)
	b = append(append(append(b, to[:]...), from[:]...), bssid[:]...)
	return binary.LittleEndian.AppendUint16(b, sequence<<4)
}

// Addresses returns the receiver and transmitter of a frame that has a full header.
func Addresses(mpdu []byte) (to, from Addr, ok bool) {
	if len(mpdu) < HeaderSize {
		return to, from, false
	}
	return Addr(mpdu[4:]), Addr(mpdu[10:]), true
}

func parseData(mpdu []byte, claimsFCS bool) (Data, bool) {
	const retryBit = 0x08
	if len(mpdu) < overhead || mpdu[0] != typeData || mpdu[1]&^retryBit != 0 || Addr(mpdu[16:]) != network {
		return Data{}, false
	}
	body, ok := bytes.CutPrefix(mpdu[HeaderSize:], bodyPrefix[:])
	to, from, _ := Addresses(mpdu)
	if !ok || from.IsGroup() {
		return Data{}, false
	}
	d := Data{To: to, From: from, Sequence: binary.BigEndian.Uint32(body), Slot: binary.BigEndian.Uint32(body[4:])}
	if d.Ethernet = checkedPayload(mpdu, d.Sequence); d.Ethernet == nil {
		d.Ethernet, d.Unchecked = uncheckedPayload(mpdu, claimsFCS), true
	}
	return d, len(d.Ethernet) >= MinEthernet && len(d.Ethernet) <= MaxEthernet
}
