// Package estimate works out the crowd and the primary's traffic from one
// user's outcomes. It is pure state: no clock, no I/O and no randomness.
//
// Users that act on different estimates starve each other, so what all of them
// see alike (which slots are idle) leads wherever it can. What only this user
// sees checks that, and takes over when it must. docs/estimation.md has the reasons.
package estimate

import "slotgate/histories"

// Slots between reviews. Observe only counts; the arithmetic waits for a review.
const (
	crowdEvery   = 64
	primaryEvery = 512
	// shortGap is the most slots in a row that may be unknown without ending a measurement.
	shortGap = 4
)

const (
	// crowdedLoad is where one more bold user adds little harm.
	crowdedLoad = 0.5
	// wideRoom is the room at which an overload says more about the user's caution than about N.
	wideRoom = 1.3
)

// Setup is what the user has been told.
type Setup struct {
	Theta float64
	Miss  float64
	// The primary as declared, or 0: its chance of arriving in a free slot, and its packets in a burst.
	Arrival, Burst float64
}

// Policy is what the estimators need of the plan in force.
type Policy struct {
	Load   float64 // that it expects of all users together: −ln P(none transmits after an idle slot)
	Retry  float64 // r
	Target float64 // the load that N̂ steers to, which must not depend on N̂; 0 leaves N̂ alone
}

// Estimator holds all that one user has learned.
type Estimator struct {
	setup  Setup
	policy Policy

	last    histories.Outcome
	unknown uint64 // slots in a row
	slots   uint64 // known ones, since New
	fresh   rounds // since the last review

	runs       runs
	encounters encounters
	blips      blips
	meter      meter
	crowd      crowd

	primary  Primary
	baseline baseline
	room     float64 // by which the user's target may be too cautious
}

// rounds counts the slots that follow an idle one, and how many of them were taken.
type rounds struct{ opened, taken float64 }

// New returns an estimator that starts from a guess of N and the prior.
func New(setup Setup, users float64) Estimator {
	e := Estimator{last: histories.Unknown, crowd: newCrowd(users)}
	e.Configure(setup)
	return e
}

// Configure changes what the user has been told, and keeps what it has learned.
func (e *Estimator) Configure(setup Setup) {
	e.setup = setup
	e.runs.setTheta(setup.Theta)
	e.encounters.trustReleases = setup.Theta > 0.5
	e.conclude()
}

// Follow notes that the user has adopted a plan.
func (e *Estimator) Follow(p Policy) { e.policy = p }

// Observe notes the outcome of the next slot, and reports whether the estimates may have moved.
func (e *Estimator) Observe(o histories.Outcome) (reviewed bool) {
	if o >= histories.Unknown {
		e.Skip(1)
		return false
	}
	if e.last == histories.Idle {
		e.fresh.opened++
		if o != histories.Idle {
			e.fresh.taken++
		}
	}
	e.runs.observe(o == histories.Idle)
	if e.last == histories.Success || e.encounters.open {
		e.encounter(o)
	}
	e.last, e.unknown = o, 0
	if e.slots++; e.slots%crowdEvery != 0 {
		return false
	}
	e.review()
	return true
}

// Skip notes n slots of which nothing is known. They are evidence of nothing.
func (e *Estimator) Skip(n uint64) {
	e.last = histories.Unknown
	e.unknown += min(n, shortGap+1)
	if e.unknown > shortGap {
		e.runs.interrupt()
		e.encounters.open = false
	} else {
		e.runs.Slots += float64(n)
	}
}

func (e *Estimator) encounter(o histories.Outcome) {
	// While others still meet long bursts, a streak of short ones is chance.
	if e.runs.sawLong && e.primary.shared {
		e.runs.sawLong, e.encounters.burstChange[sharpFall] = false, 0
	}
	if changed := e.encounters.observe(o, &e.primary); changed {
		e.runs.forget()
		e.conclude()
	}
}

func (e *Estimator) review() {
	if e.slots%primaryEvery == 0 {
		e.reviewPrimary()
	}
	e.meter.add(e.fresh, e.policy.Load)
	e.crowd.steer(e.fresh, e.policy.Target, e.baseline)
	e.blips.add(e.fresh, e.runs.blips, e.crowd.leash.recent.share())
	e.fresh, e.runs.blips = rounds{}, 0
}

func (e *Estimator) reviewPrimary() {
	e.encounters.age(primaryEvery, load(e.crowd.leash.recent.share(), e.baseline.value) > crowdedLoad)
	if vanished := e.runs.age(primaryEvery); vanished {
		e.encounters.forget()
	}
	e.conclude()
	// Low would also allow for false alarms, which few users can rule out in time.
	overload := e.Overload()
	if likely := overload.Value - (overload.High-overload.Value)/2; likely > e.room {
		e.crowd.leash.giveWay()
	}
}

func (e *Estimator) conclude() {
	e.primary = judgePrimary(&e.runs, &e.encounters, e.setup.Miss, e.policy.Retry)
	e.baseline = judgeBaseline(e.primary, &e.encounters, &e.runs, &e.blips, e.setup)
	if e.room = 1; e.setup.Burst == 0 {
		e.room = e.primary.room()
	}
	e.crowd.leash.short = e.room > wideRoom
}

// Users returns N̂.
func (e *Estimator) Users() float64 { return e.crowd.users() }

// Outnumbered reports that the load stays too high however far this user backs off.
func (e *Estimator) Outnumbered() bool {
	return e.crowd.leash.taut && !e.crowd.leash.short && e.crowd.Age >= youthSlots
}

// Primary returns what is known of the primary.
func (e *Estimator) Primary() Primary { return e.primary }

// Overload returns the load of late, as a multiple of what the user's plans expected.
func (e *Estimator) Overload() Interval { return e.meter.overload(e.baseline) }

// Load returns the secondaries' load of late, or 0 if it is too soon to tell.
func (e *Estimator) Load() float64 {
	return e.Overload().Value * e.meter.expected / max(e.meter.opened, 1)
}
