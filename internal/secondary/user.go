// Package secondary is one secondary user: its memory, its estimates, its
// policy and its draws. The daemon and the simulator both run this code.
package secondary

import (
	"cmp"

	"slotgate/histories"
	"slotgate/internal/estimate"
	"slotgate/policy"
)

// User is one secondary user. It is not safe for concurrent use.
type User struct {
	memory   histories.Memory
	schedule schedule

	estimator estimate.Estimator
	assumed   assumptions
	guard     guard
	reviews   uint64
	muted     bool

	settings Settings
	plan     Plan    // in force
	wanted   Request // the latest recomputation
	pending  bool    // wanted has not been handed out
	oldest   uint64  // the lowest serial that may still be adopted
}

// New returns a user that grants silence until it adopts a plan. The second argument is COMMON_SLOTS.
func New(settings Settings, _ bool, seed [32]byte) *User {
	u := &User{settings: settings, schedule: schedule{draws: newDraws(seed)}}
	u.schedule.follow(policy.Protocol{Theta: 1})
	u.estimator = estimate.New(setupOf(settings), float64(cmp.Or(settings.Users, settings.InitialUsers, 10)))
	u.want(CauseStart, u.question())
	return u
}

// Report notes the outcomes of the slots from first on, and SOURCES if the driver sent it.
func (u *User) Report(_ uint64, outcomes []histories.Outcome, _ []byte) {
	for _, o := range outcomes {
		u.Observe(o)
	}
}

// Mute silences the user from its next grant on, or ends that. It goes on learning.
func (u *User) Mute(muted bool) { u.muted = muted }

// Grant is the paper's protocol for a run of slots. An *nlbridge.Grant converts to *Grant.
type Grant struct {
	First uint64
	State uint8
	Table []byte
	Masks []byte
}

// Observe notes the outcome of the next slot.
func (u *User) Observe(o histories.Outcome) {
	u.memory.Observe(o)
	if u.estimator.Observe(o) {
		u.review()
	}
}

// Skip notes a gap of n slots with no report.
func (u *User) Skip(n uint64) {
	if n > 0 {
		u.memory.Observe(histories.Unknown)
		u.estimator.Skip(n)
	}
}

// Grant fills g for lookahead slots from first, the slot after the last one
// observed. Its slices point into the user, and hold until the next Grant or Adopt.
func (u *User) Grant(g *Grant, first uint64, lookahead int) {
	g.First, g.State = first, uint8(u.memory.State(u.schedule.rules))
	g.Table = u.schedule.table
	g.Masks = u.schedule.masks(first, max(lookahead, 1))
	if u.muted || u.settings.Listen {
		clear(g.Masks)
		u.schedule.span = 0
	}
}

// Configure changes the settings, keeping the memory and what was learned.
// The old plan runs on until the new one is adopted.
func (u *User) Configure(settings Settings) {
	if settings == u.settings {
		return
	}
	u.settings, u.guard = settings, guard{}
	u.estimator.Configure(setupOf(settings))
	u.want(CauseSettings, u.question())
	u.oldest = u.wanted.serial
}

// Pending returns the recomputation that the user wants, once.
func (u *User) Pending() (Request, bool) {
	if !u.pending {
		return Request{}, false
	}
	u.pending = false
	return u.wanted, true
}

// Adopt puts a plan in force from the next grant. It refuses one that was
// asked for before the settings last changed, or before the plan in force.
func (u *User) Adopt(p Plan) bool {
	if p.serial < u.oldest || p.serial == 0 {
		return false
	}
	u.oldest, u.plan = p.serial, p
	u.estimator.Follow(p.forEstimator(u.settings))
	u.schedule.follow(p.Solution.Protocol)
	return true
}

// review asks for a new plan if the estimates have moved far enough.
func (u *User) review() {
	if u.reviews++; u.reviews%guardEvery == 0 {
		u.checkHarm()
	}
	old, next := &u.wanted.question, u.question()
	switch {
	case next.Eta < old.Eta:
		u.want(CauseTightened, next)
	case next.Eta > old.Eta:
		u.want(CauseRelaxed, next)
	case next.Users != old.Users:
		u.want(CauseUsers, next)
	case next != *old:
		u.want(CausePrimary, next)
	}
}

func (u *User) want(cause Cause, q question) {
	// A request that replaces one not yet handed out must still tell of a start or a reload.
	if u.pending && cause != CauseSettings && (u.wanted.Cause == CauseStart || u.wanted.Cause == CauseSettings) {
		cause = u.wanted.Cause
	}
	u.pending, u.wanted = true, Request{Cause: cause, serial: u.wanted.serial + 1, question: q}
}
