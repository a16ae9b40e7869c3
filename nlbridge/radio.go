package nlbridge

import (
	"slices"
	"time"

	"slotgate/histories"
)

// Radio is one secondary user on a Driver.
type Radio struct {
	driver *Driver
	info   RadioInfo
	gate   Gate

	ownNetwork [MaxLookahead]bool // beside the gate's recent outcomes

	started  bool   // its clock has named a slot
	missed   bool   // the slot now running had no grant
	late     int    // such slots since the last report
	reported uint64 // the first slot not yet sent to the daemon

	id      uint32    // 0 while not attached
	waiting time.Time // since when an update has gone unanswered; zero if none has
	retry   time.Time // of the next ATTACH
	err     error
}

// Decide gives the verdict for the slot that begins now. Report the slot before
// it first, or that one counts as unknown. If the slot numbers go back, the radio attaches again.
func (r *Radio) Decide(slot uint64) Verdict {
	if !r.started || slot+1 < r.gate.next {
		r.restart(slot)
	}
	verdict := r.gate.Decide(slot)
	r.missed = verdict == NoGrant
	return verdict
}

// Report notes how a slot ended. The driver's next Exchange sends it.
func (r *Radio) Report(slot uint64, outcome histories.Outcome) { r.ReportSource(slot, outcome, false) }

// ReportSource is Report for a radio with RadioInfo.Sources. Set ownNetwork only
// if the slot was busy with one good frame of the radio's own network.
func (r *Radio) ReportSource(slot uint64, outcome histories.Outcome, ownNetwork bool) {
	if !r.started {
		r.restart(slot)
	}
	if r.missed {
		r.late, r.missed = min(r.late+1, MaxLookahead), false
	}
	if slot >= r.gate.next {
		r.ownNetwork[slot%MaxLookahead] = ownNetwork
	}
	r.gate.Record(slot, min(outcome, histories.Unknown))
}

// Err is nil while the daemon serves the radio. Otherwise it says why not, and the driver keeps trying.
func (r *Radio) Err() error {
	if r.driver != nil && r.driver.err != nil {
		return r.driver.err
	}
	return r.err
}

// Detach silences the radio for good and tells the daemon.
func (r *Radio) Detach() {
	d := r.driver
	if d == nil {
		return
	}
	if r.id != 0 {
		// If this is lost, the daemon times the radio out.
		_ = d.sock.send(detachMessage(r.id))
	}
	r.forget(errClosed, time.Time{})
	d.radios = slices.DeleteFunc(d.radios, func(other *Radio) bool { return other == r })
	r.driver, r.started = nil, true
}

func (r *Radio) restart(slot uint64) {
	if r.id != 0 {
		r.forget(errConnecting, time.Time{})
	}
	r.started = true
	r.gate.Reset(slot)
}

// forget drops the attachment and its grant.
func (r *Radio) forget(cause error, retry time.Time) {
	delete(r.driver.attached, r.id)
	r.id, r.waiting, r.retry, r.err = 0, time.Time{}, retry, cause
	r.gate.Reset(r.gate.next)
}

func (r *Radio) overdue(now time.Time) bool {
	return !r.waiting.IsZero() && now.Sub(r.waiting) > r.info.Lease()+grantTimeout
}
