package nlbridge

import (
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"slotgate/histories"
)

// Handler is what a Server serves radios with. Its methods, and those of its
// sessions, are called one at a time on the slot path, and must not block.
type Handler interface {
	// Attach starts a session. The transport, "user" or "kernel", is for display.
	Attach(radio RadioInfo, transport string) Session
}

// Session is one radio, from its attachment to its detachment.
type Session interface {
	// Report passes on the next outcomes in order. The report is valid only during the call.
	Report(*Report)
	// Grant fills in the grant that starts at its First slot, the one after the last reported.
	Grant(*Grant)
	// Detach ends the session. The cause is for people.
	Detach(cause string)
}

// Report is a run of slots that have ended.
type Report struct {
	Missing  uint64 // slots before these that were never reported
	Outcomes []histories.Outcome
	Late     int // how many of these slots the radio had no grant for

	First uint64 // the number of the first of these slots
	// Sources is nil if the driver sent none. Otherwise it has a byte for each outcome:
	// 1 where a busy slot held one good frame of the radio's own network, and 0 elsewhere.
	Sources []byte
}

const (
	maxNameBytes = 64
	minSlot      = 10 * time.Microsecond
	maxSlot      = 10 * time.Second
)

// RadioInfo is what a driver says of a radio when it attaches.
type RadioInfo struct {
	Name      string        // 1 to 64 bytes of printable UTF-8
	Slot      time.Duration // 10 µs to 10 s
	Lookahead int           // slots that each grant covers, 1 to MaxLookahead

	// CommonSlots says that all radios on the channel give each slot the same number.
	CommonSlots bool
	// Sources makes a Driver send what Radio.ReportSource notes. A Handler sees it in Report.Sources instead.
	Sources bool
}

// Lease is the longest that the radio goes on without hearing from the daemon.
func (r RadioInfo) Lease() time.Duration { return r.Slot * time.Duration(r.Lookahead) }

func (r RadioInfo) check() error {
	unprintable := func(c rune) bool { return !unicode.IsPrint(c) }
	switch {
	case r.Name == "" || len(r.Name) > maxNameBytes:
		return fmt.Errorf("a radio's name has %d bytes; use 1 to %d", len(r.Name), maxNameBytes)
	case !utf8.ValidString(r.Name) || strings.ContainsFunc(r.Name, unprintable):
		return fmt.Errorf("the radio name %q is not printable UTF-8; leave out control characters", r.Name)
	case r.Slot < minSlot || r.Slot > maxSlot:
		return fmt.Errorf("a slot of %v is out of range; use %v to %v", r.Slot, minSlot, maxSlot)
	case r.Lookahead < 1 || r.Lookahead > MaxLookahead:
		return fmt.Errorf("a look-ahead of %d is out of range; use 1 to %d slots", r.Lookahead, MaxLookahead)
	}
	return nil
}
