package nlbridge

import (
	"golang.org/x/sys/unix"

	"slotgate/histories"
)

const (
	protocolVersion = 1
	// userMessageType stands where generic netlink has the family's id.
	userMessageType = 0x5347

	headerSize  = unix.NLMSG_HDRLEN + unix.GENL_HDRLEN
	maxDatagram = 16384
	slotLimit   = 1 << 63 // keeps sums of slot numbers from wrapping
)

type command uint8

const (
	cmdHello command = iota + 1
	cmdWelcome
	cmdAttach
	cmdReport
	cmdGrant
	cmdDetach
	cmdRefuse
)

const (
	attrRadio = iota + 1
	attrName
	attrSlotNs
	attrLookahead
	attrSlot
	attrOutcomes
	attrLate
	attrState
	attrTable
	attrMasks
	attrPort
	attrReason
	attrText
	attrSources
	attrCommonSlots
	attrEnd
)

// requiredAttrs has one bit for each attribute that a command must carry.
var requiredAttrs = [...]uint16{
	cmdHello:   0,
	cmdWelcome: 1 << attrPort,
	cmdAttach:  1<<attrRadio | 1<<attrName | 1<<attrSlotNs | 1<<attrLookahead | 1<<attrSlot,
	cmdReport:  1<<attrRadio | 1<<attrSlot | 1<<attrOutcomes,
	cmdGrant:   1<<attrRadio | 1<<attrSlot | 1<<attrState | 1<<attrTable | 1<<attrMasks,
	cmdDetach:  1 << attrRadio,
	cmdRefuse:  1 << attrReason,
}

// attrSizes is 0 for the attributes whose size varies.
var attrSizes = [attrEnd]int{
	attrRadio: 4, attrSlotNs: 8, attrLookahead: 4, attrSlot: 8, attrLate: 4, attrState: 1, attrPort: 4, attrReason: 4,
	attrCommonSlots: 1,
}

// message is any message, decoded. Its slices point into the datagram.
type message struct {
	command     command
	state       uint8
	commonSlots bool
	radio       uint32
	lookahead   uint32
	late        uint32
	port        uint32
	reason      reason
	slotNs      uint64
	slot        uint64
	name        []byte
	outcomes    []byte
	sources     []byte // nil if absent
	table       []byte
	masks       []byte
	text        []byte
}

func (m *message) grant() Grant {
	return Grant{First: m.slot, State: m.state, Table: m.table, Masks: m.masks}
}

// source is a slot's byte in SOURCES.
func source(outcome byte, ownNetwork bool) byte {
	if ownNetwork && histories.Outcome(outcome) == histories.Busy {
		return 1
	}
	return 0
}

func align(size int) int { return (size + 3) &^ 3 }
