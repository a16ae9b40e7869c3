package sim

import (
	"slotgate/histories"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

// radio is both ends of one session, with no socket between them.
type radio struct {
	user      *secondary.User
	gate      nlbridge.Gate
	sourced   bool
	lookahead int
	slot      uint64 // the next, by its own numbers

	outcomes []histories.Outcome // not yet reported
	sources  []byte              // likewise; nil unless sourced

	plan           secondary.Plan // in force
	next           secondary.Plan // held back for a batch, as the daemon's planner takes time
	waiting        bool
	recomputations int
}

func (r *radio) start(planner *secondary.Planner) (err error) {
	request, _ := r.user.Pending()
	if r.plan, err = planner.Plan(request); err != nil {
		return err
	}
	r.user.Adopt(r.plan)
	r.gate.Reset(r.slot)
	return r.grant()
}

func (r *radio) allowed() bool { return r.gate.Decide(r.slot) == nlbridge.Transmit }

func (r *radio) record(outcome histories.Outcome, ownNetwork bool) {
	r.gate.Record(r.slot, outcome)
	r.slot, r.outcomes = r.slot+1, append(r.outcomes, outcome)
	switch {
	case !r.sourced:
	case ownNetwork && outcome == histories.Busy:
		r.sources = append(r.sources, 1)
	default:
		r.sources = append(r.sources, 0)
	}
}

// report is the daemon's part.
func (r *radio) report(planner *secondary.Planner) error {
	r.user.Report(r.slot-uint64(len(r.outcomes)), r.outcomes, r.sources)
	r.outcomes, r.sources = r.outcomes[:0], r.sources[:0]
	if r.waiting && r.user.Adopt(r.next) {
		r.plan = r.next
		r.recomputations++
	}
	var request secondary.Request
	if request, r.waiting = r.user.Pending(); r.waiting {
		// As in the daemon, estimates that no policy fits mean silence until they move.
		r.next, _ = planner.Plan(request)
	}
	return r.grant()
}

func (r *radio) grant() error {
	var grant nlbridge.Grant
	r.user.Grant((*secondary.Grant)(&grant), r.slot, r.lookahead)
	return r.gate.Accept(&grant)
}
