package sim

import (
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

// radio is both ends of one session, with no socket between them.
type radio struct {
	user *secondary.User
	gate nlbridge.Gate

	plan           secondary.Plan // in force
	next           secondary.Plan // held back for a batch, as the daemon's planner takes time
	waiting        bool
	recomputations int
}

func (r *radio) start(planner *secondary.Planner, slot uint64) (err error) {
	request, _ := r.user.Pending()
	if r.plan, err = planner.Plan(request); err != nil {
		return err
	}
	r.user.Adopt(r.plan)
	r.gate.Reset(slot)
	return r.grant(slot)
}

func (r *radio) renew(planner *secondary.Planner, slot uint64) error {
	if r.waiting && r.user.Adopt(r.next) {
		r.plan = r.next
		r.recomputations++
	}
	var request secondary.Request
	if request, r.waiting = r.user.Pending(); r.waiting {
		// As in the daemon, estimates that no policy fits mean silence until they move.
		r.next, _ = planner.Plan(request)
	}
	return r.grant(slot)
}

func (r *radio) grant(slot uint64) error {
	var grant nlbridge.Grant
	r.user.Grant(&grant, slot, BatchSlots)
	return r.gate.Accept(&grant)
}

func (r *radio) allowed(slot uint64) bool { return r.gate.Decide(slot) == nlbridge.Transmit }
