package daemon

import (
	"context"
	"sync"

	"slotgate/internal/base/events"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

// recomputer works out policies away from the slot path. Its planner's cache
// is common to all radios, but holds only mathematics and nothing that one has learned.
type recomputer struct {
	log     *radioLog
	planner *secondary.Planner
	queue   chan *session

	mu sync.Mutex // held from taking a request to adopting its plan, so that a reload can wait for both
}

func newRecomputer(log *radioLog) *recomputer {
	return &recomputer{log: log, planner: secondary.NewPlanner(), queue: make(chan *session, nlbridge.MaxRadios)}
}

func (r *recomputer) enqueue(s *session) (queued bool) {
	select {
	case r.queue <- s:
		return true
	default:
		return false
	}
}

func (r *recomputer) run(ctx context.Context) {
	for {
		select {
		case s := <-r.queue:
			r.recompute(s)
		case <-ctx.Done():
			return
		}
	}
}

// recompute gives a session the plan that it wants, if it wants one.
func (r *recomputer) recompute(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	request, wanted := s.takeRequest()
	if !wanted {
		return
	}
	// With an error comes a plan that never transmits.
	plan, err := r.planner.Plan(request)
	if err != nil {
		r.log.write(events.NoPolicy, s.info.Name, "silent, as no policy fits: "+err.Error())
	}
	s.adopt(&adoptedPlan{Plan: plan})
	s.journalPlan()
}

func (s *session) takeRequest() (secondary.Request, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.collectRequest()
	wanted := s.hasRequest
	s.hasRequest, s.queued = false, false
	return s.request, wanted
}

// adoptedPlan is a plan and the configured η, which its target may be under.
type adoptedPlan struct {
	secondary.Plan
	eta float64
}

// adopt puts a plan in force from the radio's next grant.
func (s *session) adopt(plan *adoptedPlan) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.user.Adopt(plan.Plan) {
		s.plan, plan.eta = plan, s.settings.Eta
		s.recomputations++
		s.journal.untold++
	}
}
