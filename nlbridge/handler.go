package nlbridge

import "slotgate/histories"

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
