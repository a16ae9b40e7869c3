package daemon

import (
	"sync"
	"time"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
	"slotgate/internal/secondary"
	"slotgate/nlbridge"
)

const (
	timelineSlots = 128
	attachSlots   = 4 // may pass before a radio's first grant reaches it
)

// session is one attached radio. Nobody holds its lock for longer than a copy
// takes, since the slot path needs it for every report.
type session struct {
	info      nlbridge.RadioInfo
	transport string
	registry  *registry
	inStep    bool // for a replay: each grant waits for the plan that is due

	mu        sync.Mutex
	settings  configs.Settings
	user      *secondary.User
	muted     bool
	detached  bool
	sources   bool // the latest report had SOURCES
	recorders []*recorder

	reported   bool // since lastReport was set
	lastReport time.Time

	request    secondary.Request
	hasRequest bool
	queued     bool // with the recomputer

	plan           *adoptedPlan // in force; nil before the first
	recomputations uint64
	journal        planJournal

	counts        [histories.Unknown + 1]uint64
	missing, late uint64
	lateAtAttach  uint64
	timeline      [timelineSlots]histories.Outcome // a ring
	timelineEnd   uint64
}

// Report implements nlbridge.Session.
func (s *session) Report(report *nlbridge.Report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reported, s.sources = true, report.Sources != nil
	for _, r := range s.recorders {
		r.report(report)
	}
	if report.Missing > 0 {
		s.user.Skip(report.Missing)
		s.missing += report.Missing
		for range min(report.Missing, timelineSlots) {
			s.extendTimeline(histories.Unknown)
		}
	}
	s.user.Report(report.First, report.Outcomes, report.Sources)
	for _, outcome := range report.Outcomes {
		s.counts[outcome]++
		s.extendTimeline(outcome)
	}
	s.late += uint64(report.Late)
	if s.timelineEnd-uint64(len(report.Outcomes)) < attachSlots {
		s.lateAtAttach = s.late
	}
	s.askForPlan()
}

// Grant implements nlbridge.Session.
func (s *session) Grant(grant *nlbridge.Grant) {
	if s.inStep {
		s.registry.recomputer.recompute(s)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.user.Grant((*secondary.Grant)(grant), grant.First, s.info.Lookahead)
	// The grant points into the user, which may adopt a plan as soon as the lock is free.
	held := &s.registry.grant
	held.Table = append(held.Table[:0], grant.Table...)
	held.Masks = append(held.Masks[:0], grant.Masks...)
	grant.Table, grant.Masks = held.Table, held.Masks
}

// Detach implements nlbridge.Session.
func (s *session) Detach(cause string) {
	s.registry.remove(s)
	s.registry.store.keep(s)
	s.mu.Lock()
	slots := s.slots()
	s.detached = true
	s.mu.Unlock()
	s.registry.log.write(events.Detached, s.info.Name, "detached, as "+cause, "slots", slots.Total(), "late", slots.Late)
}

func (s *session) extendTimeline(outcome histories.Outcome) {
	s.timeline[s.timelineEnd%timelineSlots] = outcome
	s.timelineEnd++
}

func (s *session) slots() status.Slots {
	return status.Slots{
		Idle: s.counts[histories.Idle], Busy: s.counts[histories.Busy],
		Success: s.counts[histories.Success], Failure: s.counts[histories.Failure],
		Unknown: s.counts[histories.Unknown], Missing: s.missing, Late: s.late,
	}
}

func (s *session) configure(settings configs.Settings) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.settings = settings
	s.user.Configure(secondary.Settings(settings))
}

// askForPlan passes on any recomputation that the user wants. If the queue is full, the next report tries again.
func (s *session) askForPlan() {
	s.collectRequest()
	if s.hasRequest && !s.queued && !s.inStep {
		s.queued = s.registry.recomputer.enqueue(s)
	}
}

func (s *session) collectRequest() {
	if request, wanted := s.user.Pending(); wanted {
		s.request, s.hasRequest = request, true
	}
}
