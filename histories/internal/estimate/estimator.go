// Package estimate works out the primary's traffic and the number of users from
// one user's outcomes. It is pure state: no clock, no I/O and no randomness.
//
// Users that act on different estimates starve each other, so what all of them
// hear alike, the listening slots, leads wherever it can. What a user meets in its
// own turns checks that, and takes over when it must. docs/estimation.md has the reasons.
package estimate

import (
	"math"

	"slotgate/histories"
)

const (
	// reviewSlots is how often the arithmetic is done. Observe only counts.
	reviewSlots = 128
	// shortGap is the most slots in a row that may be unknown without ending a measurement.
	shortGap = 4
)

// Setup is what the user has been told.
type Setup struct {
	Theta       float64
	CommonSlots bool
	Users       int     // declared, or 0
	Burst, Gap  float64 // declared, in slots, or 0
	Miss        float64
}

// Policy is what the estimator needs of the plan in force.
type Policy struct {
	Users float64 // that it is for
	Open  float64 // f, or 1 for the paper's protocol
	Load  float64 // the mean number of users that it expects to start after an idle slot
	Retry float64 // r

	Steered bool // it follows N̂
	Pinned  bool // q is given, so that N̂ changes only the load expected
	Silent  bool // the user may not transmit

	aligned, highLoad bool
}

// Estimator holds all that one user has learned.
type Estimator struct {
	setup  Setup
	policy Policy

	last         histories.Outcome
	peerFrame    bool
	withoutPeers float64 // slots for which the driver has said that none was heard
	unknown      uint64  // slots in a row
	exposure     float64 // turns that would still be under way, had one begun in each idle slot
	unshortened  float64 // makes up for the users' own runs, which end the exposure too
	run          run
	fresh        fresh

	numbering   numbering
	listening   listening
	turns       turns
	recent      sample // the bursts that turns have met, forgotten as fast as those heard
	agreement   agreement
	change      changeDetector
	changed     bool // the primary has, since the start
	hearing     hearing
	silence     silence
	loneSilence silence // since a failure that no busy slot followed
	users       users

	primary Primary
	counts  Counts
	longRun float64 // slots
}

// Counts are events since New.
type Counts struct {
	Bursts     uint64 // known to be the primary's
	QuietSlots uint64 // since the last of them
	Collisions uint64 // of the user's own, with the primary
}

// fresh holds the counts since the last review.
type fresh struct {
	slots       int
	transitions transitions
	light, full rate // open slots, and how many were taken
	long        rate // slots after an idle one, and the long runs that began in them
	heard       [len(bandEdges)]uint64
}

// New returns an estimator that starts from a guess of N, and takes the primary for one of lone slots.
func New(setup Setup, users float64) Estimator {
	e := Estimator{last: histories.Unknown}
	e.users.logUsers, e.listening.usable, e.listening.presumed = math.Log(users), 1, setup.CommonSlots
	e.users.first = e.users.logUsers
	e.numbering.plain = setup.CommonSlots
	e.Configure(setup)
	return e
}

// Configure changes what the user has been told, and keeps what it has learned.
func (e *Estimator) Configure(setup Setup) {
	e.setup, e.longRun = setup, 1+one(setup.Theta < 0.5)*math.Ceil(1/setup.Theta)
	if setup.Burst > 0 {
		// Leaving out lone slots leaves out false alarms.
		e.longRun = 1 + one(setup.Burst >= 10 && setup.Theta < 0.5)
	}
	e.conclude()
}

// Follow notes the plan in force.
func (e *Estimator) Follow(p Policy) { e.policy = p }

// Observe notes the outcome of the next slot, and reports whether the estimates may have moved.
func (e *Estimator) Observe(slot uint64, o histories.Outcome) (reviewed bool) {
	if o >= histories.Unknown {
		e.Skip(1)
		return false
	}
	e.fresh.transitions[e.last][o]++
	if e.unknown > 0 && o != histories.Idle && e.run.length > 0 {
		for range e.unknown { // the run went on through them
			e.extendRun(histories.Busy)
		}
	}
	if !e.setup.CommonSlots {
		e.renumber(slot, o)
	}
	switch {
	case e.last == histories.Idle:
		e.afterIdle(e.Hash(slot), o)
	case e.last == histories.Success:
		e.afterSuccess(o)
	case o == histories.Idle:
		e.endRun()
	default:
		e.extendRun(o)
	}
	e.last, e.unknown, e.peerFrame = o, 0, false
	if e.fresh.slots++; e.fresh.slots < reviewSlots {
		return false
	}
	e.review()
	return true
}

// Hash returns c(t) for a slot, by the driver's number for it.
func (e *Estimator) Hash(slot uint64) float64 { return e.numbering.hash(slot) }

// PeerFrame says that the next slot to be observed held a frame of the radio's own network.
func (e *Estimator) PeerFrame() { e.peerFrame, e.withoutPeers = true, 0 }

// Sourced says that the driver tells such frames apart in the next slots.
func (e *Estimator) Sourced(slots int) { e.withoutPeers += float64(slots) }

// Skip notes n slots of which nothing is known. They are evidence of nothing.
func (e *Estimator) Skip(n uint64) {
	e.last, e.peerFrame = histories.Unknown, false
	if e.unknown += min(n, shortGap+1); e.unknown > shortGap {
		e.run, e.exposure = run{}, 0
	}
}

func (c *Counts) add(bursts uint64) { c.Bursts, c.QuietSlots = c.Bursts+bursts, 0 }

func (e *Estimator) review() {
	e.compareLoad()
	e.policy.highLoad, e.policy.aligned = e.policy.Load >= highLoad, e.aligned() || e.presumedAligned()
	e.users.review(reviewSlots, &e.policy)
	e.reviewListening()
	e.fadeTurns()
	e.reviewSilence()
	if e.hearing.review(&e.fresh.transitions, reviewSlots); e.hearing.deaf() {
		e.silence.Slots = 0
		e.users.atLeast(math.Log(PriorUsers))
		e.listening.forget()
	}
	e.fresh = fresh{}
	wasFree := e.primary.Free
	if e.conclude(); e.primary.Free && !wasFree && e.primary.heard.Bursts > 0 {
		e.forget() // whatever comes next may be another primary
	}
}

func (e *Estimator) reviewListening() {
	presumed, aligned := e.presumedAligned(), e.aligned()
	e.listening.review(e.policy.Open, reviewSlots, e.primary.heard.keep())
	switch {
	case e.presumedAligned():
		e.users.atLeast(e.users.first - math.Ln2)
	case presumed && !e.aligned():
		e.users = users{logUsers: e.users.first, first: e.users.first}
	case !aligned && e.aligned() && e.policy.Open < 1 && !e.setup.CommonSlots:
		// What was heard may hold the turns of peers that counted otherwise.
		e.listening.forget()
		e.agreement = agreement{}
	}
}

func (e *Estimator) reviewSilence() {
	e.silence.Slots += reviewSlots
	e.loneSilence.Slots += reviewSlots
	e.counts.QuietSlots += reviewSlots
	for _, bursts := range e.fresh.heard[:e.listening.usable] {
		if bursts == 0 {
			continue
		}
		if e.silence.end(); e.primary.Listened { // otherwise it may have been a peer
			e.counts.add(bursts)
		}
	}
}

func (e *Estimator) fadeTurns() {
	keep := e.turns.Sent.plus(e.turns.Released).keep()
	e.turns, e.agreement = e.turns.times(keep), e.agreement.times(min(keep, 1-float64(reviewSlots)/slotMemory))
	e.recent = e.recent.times(min(e.recent.keep(), e.primary.heard.keep()))
}

// Users returns N̂.
func (e *Estimator) Users() float64 { return e.users.value() }

// SetUsers moves N̂.
func (e *Estimator) SetUsers(n float64) { e.users.logUsers, e.users.first = math.Log(n), math.Log(n) }

// Overload returns the load of late, as a multiple of what the user's plans expected.
func (e *Estimator) Overload() Interval { return e.users.Overload() }

// OverloadedSlots returns for how long the load has surely been above the plan's.
func (e *Estimator) OverloadedSlots() float64 { return e.users.overloadedSlots }

// ObservedUsers returns the N that the load of late implies, or 0 if it is too soon to tell.
func (e *Estimator) ObservedUsers() float64 { return e.users.count / max(e.users.information, 1e-9) }

// Primary returns what is known of the primary. It changes at the next Observe.
func (e *Estimator) Primary() *Primary { return &e.primary }

// Deaf reports that the user's transmissions fail while it hears nothing.
func (e *Estimator) Deaf() bool { return e.hearing.deaf() }

// Counts returns the events so far.
func (e *Estimator) Counts() Counts { return e.counts }

// LikelyOverload is the overload that a plan with open slots should allow for.
func (e *Estimator) LikelyOverload() float64 {
	if !e.aligned() {
		return 1
	}
	return e.users.likelyOverload()
}
