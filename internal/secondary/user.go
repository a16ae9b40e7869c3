// Package secondary is one secondary user: its memory, its estimates, its
// policy and its draws. The daemon and the simulator both run this code.
package secondary

import (
	"cmp"

	"slotgate/histories"
	"slotgate/histories/learning"
	"slotgate/policy"
)

// User is one secondary user. It is not safe for concurrent use.
type User struct {
	memory   histories.Memory
	schedule schedule

	estimator learning.Estimator
	forecast  forecast
	rounded   rounded
	wrong     Disagreement // declared values that estimates have replaced
	evidence  Evidence
	reviews   uint64

	settings    Settings
	commonSlots bool
	muted       bool

	plan    Plan    // in force
	wanted  Request // the latest recomputation
	pending bool    // wanted has not been handed out
	oldest  uint64  // the lowest serial that may still be adopted
}

// New returns a user that grants silence until it adopts a plan. commonSlots is what its driver said in COMMON_SLOTS.
func New(settings Settings, commonSlots bool, seed [32]byte) *User {
	u := &User{settings: settings, commonSlots: commonSlots, evidence: Evidence{Finding: Learning}, schedule: schedule{draws: newDraws(seed)}}
	u.schedule.slots = &u.estimator
	u.schedule.follow(&Plan{Solution: policy.Solution{Protocol: policy.Protocol{Theta: 1}}, Open: 1})
	u.estimator = learning.NewEstimator(u.setup(), float64(cmp.Or(settings.Users, settings.InitialUsers, learning.PriorUsers)))
	u.want(CauseStart, u.inputs())
	return u
}

func (u *User) setup() learning.Setup {
	s := &u.settings
	setup := learning.Setup{Theta: s.Theta, CommonSlots: u.commonSlots, Users: s.Users, Burst: s.TPac, Miss: s.Miss}
	if s.TPac != auto && s.TInt != auto {
		setup.Gap = max(s.TInt-s.TPac-min(policy.Gamma(s.Eta, s.TPac), 1), 1)
	}
	return setup
}

// Report notes the outcomes of the slots from first on, and SOURCES if the driver sent it.
func (u *User) Report(first uint64, outcomes []histories.Outcome, sources []byte) {
	u.feedForecast(first, outcomes, sources)
	u.estimator.Sourced(len(sources))
	for i, o := range outcomes {
		u.memory.Observe(o)
		if peerFrame(sources, i) {
			u.estimator.PeerFrame()
		}
		if u.estimator.Observe(first+uint64(i), o) {
			u.review()
		}
	}
}

// Skip notes a gap of n slots with no report.
func (u *User) Skip(n uint64) {
	if n > 0 {
		u.memory.Observe(histories.Unknown)
		u.estimator.Skip(n)
	}
}

// Grant is the protocol for a run of slots. An *nlbridge.Grant converts to *Grant.
type Grant struct {
	First uint64
	State uint8
	Table []byte
	Masks []byte
}

// Grant fills g for lookahead slots from first, the slot after the last one
// observed. Its slices point into the user, and hold until the next Grant or Adopt.
func (u *User) Grant(g *Grant, first uint64, lookahead int) {
	g.First, g.State = first, uint8(u.memory.State(u.schedule.rules))
	if g.Table = u.schedule.table; u.Forecasting() {
		g.Masks = u.forecastMasks(first, max(lookahead, 1))
	} else {
		g.Masks = u.schedule.masks(first, max(lookahead, 1))
	}
	if u.silent() {
		clear(g.Masks)
		u.schedule.span = 0
	}
}

func (u *User) silent() bool { return u.muted || u.settings.Listen || u.failedClosed() }

// Mute silences the user from its next grant on, or ends that. It goes on learning.
func (u *User) Mute(muted bool) { u.muted = muted }

// Configure changes the settings, keeping the memory and what was learned.
// The old plan runs on until the new one is adopted.
func (u *User) Configure(settings Settings) {
	if settings == u.settings {
		return
	}
	u.settings = settings
	u.describePlan()
	u.estimator.Configure(u.setup())
	if u.forecast.Forecaster != nil {
		u.forecast.Configure(u.forecastSetup())
	}
	u.checkDeclared()
	u.want(CauseSettings, u.inputs())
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
	u.describePlan()
	u.schedule.follow(&u.plan)
	u.weigh()
	return true
}

func (u *User) describePlan() {
	p, silent := &u.plan, u.silent()
	if u.Forecasting() {
		// Any slot but a listening one may be taken, at a load that says nothing of N.
		u.estimator.Follow(learning.Policy{Users: p.sharers, Open: learning.MaxOpen, Silent: silent})
		return
	}
	u.estimator.Follow(learning.Policy{
		Users: p.sharers, Open: p.Open, Load: p.load, Retry: p.Solution.R,
		Steered: p.steered && !silent, Pinned: u.settings.Fixed, Silent: silent,
	})
}

// weighEvery is in reviews.
const weighEvery = 4

// review asks for a new plan if the estimates have moved far enough.
func (u *User) review() {
	if u.reviews++; u.reviews%weighEvery == 0 {
		u.weigh()
		u.checkDeclared()
	}
	u.describePlan()
	old, next := &u.wanted.inputs, u.inputs()
	switch {
	case next.Eta < old.Eta, next.access == AccessDeaf && old.access != AccessDeaf:
		u.want(CauseTightened, next)
	case next.Eta > old.Eta, next.access != AccessDeaf && old.access == AccessDeaf:
		u.want(CauseRelaxed, next)
	case next.Users != old.Users:
		u.want(CauseUsers, next)
	case next != *old:
		u.want(CausePrimary, next)
	}
}

func (u *User) want(cause Cause, in inputs) {
	// A request that replaces one not yet handed out must still tell of a start or a reload.
	if u.pending && cause != CauseSettings && (u.wanted.Cause == CauseStart || u.wanted.Cause == CauseSettings) {
		cause = u.wanted.Cause
	}
	u.pending, u.wanted = true, Request{Cause: cause, serial: u.wanted.serial + 1, inputs: in}
}
