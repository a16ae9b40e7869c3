package nlbridge

import (
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

func helloMessage(messageType uint16) []byte {
	return controlMessage(messageType, cmdHello, func(*netlink.AttributeEncoder) {})
}

func welcomeMessage(port uint32) []byte {
	return controlMessage(userMessageType, cmdWelcome, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(attrPort, port)
	})
}

func attachMessage(radio uint32, info RadioInfo, first uint64) []byte {
	return controlMessage(userMessageType, cmdAttach, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(attrRadio, radio)
		attrs.String(attrName, info.Name)
		attrs.Uint64(attrSlotNs, uint64(info.Slot))
		attrs.Uint32(attrLookahead, uint32(info.Lookahead))
		attrs.Uint64(attrSlot, first)
		if info.CommonSlots {
			attrs.Uint8(attrCommonSlots, 1)
		}
	})
}

func detachMessage(radio uint32) []byte {
	return controlMessage(userMessageType, cmdDetach, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(attrRadio, radio)
	})
}

// refuseMessage refuses one radio, or with radio 0 the whole link.
func refuseMessage(messageType uint16, radio uint32, why reason, cause error) []byte {
	return controlMessage(messageType, cmdRefuse, func(attrs *netlink.AttributeEncoder) {
		if radio != 0 {
			attrs.Uint32(attrRadio, radio)
		}
		attrs.Uint32(attrReason, uint32(why))
		attrs.String(attrText, cause.Error())
	})
}

// probeMessage says nothing; sending it shows whether the peer's socket is still open.
var probeMessage = frame(unix.NLMSG_NOOP, nil)

func controlMessage(messageType uint16, cmd command, fill func(*netlink.AttributeEncoder)) []byte {
	attrs := netlink.NewAttributeEncoder()
	fill(attrs)
	return frame(messageType, append([]byte{byte(cmd), protocolVersion, 0, 0}, encoded(attrs.Encode())...))
}

func frame(messageType uint16, body []byte) []byte {
	return encoded(netlink.Message{
		Header: netlink.Header{
			Length: uint32(unix.NLMSG_HDRLEN + len(body)),
			Type:   netlink.HeaderType(messageType),
			Flags:  netlink.Request,
		},
		Data: body,
	}.MarshalBinary())
}

// encoded unwraps an encoder's result. Encoders fail only past 64 kB, and all our values are bounded far below that.
func encoded(b []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return b
}
