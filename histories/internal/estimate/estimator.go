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

	aligned, crowded bool
}

// Estimator holds all that one user has learned.
type Estimator struct {
	setup  Setup
	policy Policy

	last        histories.Outcome
	peerFrame   bool
	unknown     uint64  // slots in a row
	exposure    float64 // turns that would still be under way, had one begun in each idle slot
	unshortened float64 // makes up for the users' own runs, which end the exposure too
	run         run
	fresh       fresh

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

// run is the stretch of slots under way that are not idle.
type run struct {
	length float64
	weight float64 // its exposure; 0 if its start was not seen
	band   int     // in which it began, or -1 if the user began it

	burst    float64 // slots since an arrival in the user's turn; 0 with none
	released bool
	rests    bool // the user has not transmitted in it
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
	if o == histories.Idle && e.run.weight > 0 && !e.setup.CommonSlots {
		e.numbering.runEnded(slot, e.run.length)
	}
	switch {
	case e.last == histories.Idle:
		if !e.setup.CommonSlots && o <= histories.Busy {
			e.numbering.tryPlain(slot, e.policy.Open, one(o == histories.Busy))
		}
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
func (e *Estimator) PeerFrame() { e.peerFrame = true }

// Skip notes n slots of which nothing is known. They are evidence of nothing.
func (e *Estimator) Skip(n uint64) {
	e.last, e.peerFrame = histories.Unknown, false
	if e.unknown += min(n, shortGap+1); e.unknown > shortGap {
		e.run, e.exposure = run{}, 0
	}
}

func (e *Estimator) afterIdle(hash float64, o histories.Outcome) {
	e.exposure = e.exposure*(1-e.setup.Theta) + 1
	taken, silent, band, l := one(o != histories.Idle), o <= histories.Busy, bandOf(hash), &e.listening
	e.fresh.long.slots += e.weight(e.exposure)
	// A peer with a smaller share must not make the load seem low.
	if hash < max(min(0.8*e.policy.Open, LightOpen), 0.45*e.policy.Open) {
		open := &e.fresh.full
		if hash < LightOpen {
			open = &e.fresh.light
		}
		open.count(taken)
		if silent {
			l.contrast.open(taken)
			l.tried++
		}
	}
	if !silent {
		band = -1
	} else if l.activity[band].count(taken); band < l.usable {
		l.contrast.closed(taken)
		l.bands[band].Plain.Slots++
		l.bands[band].Exposed.Slots += e.exposure * e.unshortened
		if band == 0 {
			l.peers.count(one(e.peerFrame))
		}
		if e.peerFrame {
			band = -1
		}
	} else {
		band = -1
	}
	if o != histories.Idle {
		e.run, e.exposure = run{weight: e.exposure, band: band}, 0
		e.extendRun(o)
	}
}

// weight makes the slots after idle ones comparable with the user's turns, unless the primary is declared.
func (e *Estimator) weight(exposure float64) float64 {
	if e.setup.Burst > 0 {
		return min(exposure, 1)
	}
	return exposure * e.setup.Theta
}

func (r *rate) count(event float64) { r.events, r.slots = r.events+event, r.slots+1 }

func (e *Estimator) afterSuccess(o histories.Outcome) {
	if e.run.released = o <= histories.Busy; e.run.released {
		e.turns.Released.Slots++
	} else {
		e.turns.Sent.Slots++
		e.recent.Slots++
	}
	if o == histories.Idle {
		e.endRun()
		return
	}
	if e.extendRun(o); o != histories.Success {
		e.run.burst = 1
	}
}

func (e *Estimator) extendRun(o histories.Outcome) {
	r := &e.run
	if o == histories.Success && r.burst > 0 {
		e.met(r.burst, r.released)
		r.burst = 0
	}
	if r.burst > 0 {
		r.burst++
	}
	if r.length++; r.length == e.longRun {
		e.fresh.long.events += e.weight(r.weight)
	}
}

func (e *Estimator) endRun() {
	r := e.run
	e.run = run{}
	e.change.sawRun(r.length, e.longTurn())
	if r.burst > 0 {
		e.met(r.burst, r.released)
	}
	if r.weight > 0 && r.band >= 0 {
		e.heard(r)
	}
}

// heard notes a burst that began in a listening slot.
func (e *Estimator) heard(r run) {
	if e.listening.pooled.Plain.outage(r.length) {
		return
	}
	// Peers heard this burst too. If it lets them open many more slots, they may do so before this user.
	pooled := e.listening.pooled.Plain
	if pooled.add(r.length, 1); pooled.safeMean(0) > 1.15*e.listening.pooled.Plain.safeMean(0) {
		e.listening.usable, e.listening.paused = 1, 2*originDelay
	}
	band := &e.listening.bands[r.band]
	band.Plain.add(r.length, 1)
	band.Long += r.weight * e.unshortened * one(r.length >= e.longRun)
	band.Exposed.add(r.length, r.weight*e.unshortened)
	e.fresh.heard[r.band]++
	if r.band == 0 || !e.primary.Listened {
		e.check(r.length, e.primary.heardLone, e.primary.heard.plus(e.recent.keepingLone(e.primary.metLone).times(one(e.primary.Listened))))
	}
}

// met notes a burst that arrived in the user's turn.
func (e *Estimator) met(length float64, released bool) {
	if e.turns.Sent.outage(length) {
		return
	}
	// A few failures may each be the primary. Many that it is never heard to cause are lost acknowledgements.
	if length > 1 {
		e.silence.end()
	} else {
		e.loneSilence.end()
	}
	if length > 1 || e.primary.metLone == 1 && e.counts.Bursts > 0 {
		e.counts.add(1)
		e.counts.Collisions += uint64(one(!released))
	}
	e.turns.add(length, released, e.longRun)
	p, weight := &e.primary, 1.0
	if length == 1 {
		weight = p.metLone * one(!released)
	}
	if p.Listened {
		e.agreement.add(length/p.foretold, weight)
	}
	if !released {
		e.recent.add(length, 1)
		e.check(length, p.metLone, p.expected)
	}
}

// check starts afresh if the bursts have changed. The ones that show it were picked for being extreme, so they go too.
func (e *Estimator) check(length, realLone float64, known sample) {
	weight := 1.0
	if length == 1 {
		weight = realLone
	}
	if e.change.add(length, weight, known, e.longTurn()) {
		e.changed = true
		e.forget()
	}
}

// longTurn is a length that one turn in a thousand reaches.
func (e *Estimator) longTurn() float64 { return 7 / e.setup.Theta }

func (e *Estimator) forget() {
	e.listening.forget()
	e.turns, e.recent, e.change = turns{}, sample{}, changeDetector{}
	if !e.aligned() && e.setup.Burst == 0 {
		e.users.logUsers = max(e.users.logUsers, math.Log(PriorUsers)) // it rested on those bursts
	}
	e.conclude()
}

func (c *Counts) add(bursts uint64) { c.Bursts, c.QuietSlots = c.Bursts+bursts, 0 }

func (e *Estimator) review() {
	e.compareLoad()
	e.policy.crowded = e.policy.Load >= highLoad
	e.policy.aligned = e.aligned() || e.presumedAligned()
	e.users.review(reviewSlots, &e.policy)
	presumed, aligned := e.presumedAligned(), e.aligned()
	e.listening.review(e.policy.Open, reviewSlots, e.primary.heard.keep(reviewSlots))
	switch {
	case e.presumedAligned():
		e.users.logUsers = max(e.users.logUsers, e.users.first-math.Ln2)
	case presumed && !e.aligned():
		e.users = users{logUsers: e.users.first, first: e.users.first}
	}
	if !presumed && !aligned && e.aligned() && e.policy.Open < 1 && !e.setup.CommonSlots {
		// What was heard may hold the turns of peers that counted otherwise.
		e.listening.forget()
		e.agreement = agreement{}
	}
	e.fadeTurns()
	e.hearing.review(&e.fresh.transitions, reviewSlots)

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
	wasFree := e.primary.Free
	if e.fresh = (fresh{}); e.hearing.deaf() {
		e.silence.Slots, e.users.logUsers = 0, max(e.users.logUsers, math.Log(PriorUsers))
		e.listening.forget()
	}
	if e.conclude(); e.primary.Free && !wasFree && e.primary.heard.Bursts > 0 {
		e.forget() // whatever comes next may be another primary
	}
}

func (e *Estimator) fadeTurns() {
	keep := e.turns.Sent.plus(e.turns.Released).keep(reviewSlots)
	e.turns, e.agreement = e.turns.times(keep), e.agreement.times(min(keep, 1-float64(reviewSlots)/slotMemory))
	e.recent = e.recent.times(min(e.recent.keep(reviewSlots), e.primary.heard.keep(reviewSlots)))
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
	own := 1.0
	if e.aligned() {
		own = e.users.likelyOverload()
	}
	return own + min(e.listening.peers.lower(1)/max(e.policy.Load, 1e-300), 30)
}
