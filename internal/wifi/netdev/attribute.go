package netdev

import (
	"encoding/binary"

	"github.com/mdlayher/netlink"
)

// Word is a netlink attribute of 32 bits.
func Word(kind uint16, value uint32) netlink.Attribute {
	return netlink.Attribute{Type: kind, Data: binary.NativeEndian.AppendUint32(nil, value)}
}

// Nest is a netlink attribute that holds a few small ones.
func Nest(kind uint16, attrs ...netlink.Attribute) netlink.Attribute {
	data, _ := netlink.MarshalAttributes(attrs) // fails only past 64 kB
	return netlink.Attribute{Type: kind | netlink.Nested, Data: data}
}
