package nlbridge

import (
	"encoding/binary"

	"golang.org/x/sys/unix"
)

func appendReport(b []byte, radio uint32, first uint64, outcomes, sources []byte, late uint32) []byte {
	start := len(b)
	b = appendSlotHeader(b, userMessageType, cmdReport, radio, first)
	b = appendBytes(b, attrOutcomes, outcomes)
	if late > 0 {
		b = binary.NativeEndian.AppendUint32(appendAttrHeader(b, attrLate, 4), late)
	}
	if sources != nil {
		b = appendBytes(b, attrSources, sources)
	}
	return setLength(b, start)
}

func appendGrant(b []byte, messageType uint16, radio uint32, grant *Grant) []byte {
	start := len(b)
	b = appendSlotHeader(b, messageType, cmdGrant, radio, grant.First)
	b = appendBytes(b, attrState, []byte{grant.State})
	b = appendBytes(b, attrTable, grant.Table)
	b = appendBytes(b, attrMasks, grant.Masks)
	return setLength(b, start)
}

func appendSlotHeader(b []byte, messageType uint16, cmd command, radio uint32, slot uint64) []byte {
	b = append(b, 0, 0, 0, 0) // the length, once known
	b = binary.NativeEndian.AppendUint16(b, messageType)
	b = binary.NativeEndian.AppendUint16(b, unix.NLM_F_REQUEST)
	b = binary.NativeEndian.AppendUint64(b, 0) // sequence and port
	b = append(b, byte(cmd), protocolVersion, 0, 0)
	b = binary.NativeEndian.AppendUint32(appendAttrHeader(b, attrRadio, 4), radio)
	return binary.NativeEndian.AppendUint64(appendAttrHeader(b, attrSlot, 8), slot)
}

func appendAttrHeader(b []byte, kind uint16, size int) []byte {
	b = binary.NativeEndian.AppendUint16(b, uint16(unix.NLA_HDRLEN+size))
	return binary.NativeEndian.AppendUint16(b, kind)
}

func appendBytes(b []byte, kind uint16, value []byte) []byte {
	var padding [3]byte
	b = append(appendAttrHeader(b, kind, len(value)), value...)
	return append(b, padding[:align(len(value))-len(value)]...)
}

func setLength(b []byte, start int) []byte {
	binary.NativeEndian.PutUint32(b[start:], uint32(len(b)-start))
	return b
}
