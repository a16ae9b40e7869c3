// Package forecast learns when the primary is unlikely to arrive, and spends a
// counted budget of collisions on those slots. It is pure state: no clock, no
// I/O and no randomness. docs/forecast.md has the reasons.
//
// With SOURCES, all radios see a slot alike: idle, one good frame, or garbled.
// Nearly all state here follows from that, which is how radios agree.
package forecast

import "slotgate/histories"

// Setup is what a forecaster takes from the radio's settings.
type Setup struct{ Eta, Theta float64 }

// A signal is what every radio hears of a slot.
type signal uint8

const (
	unheard signal = iota
	idle
	frame   // one good frame of the network, the radio's own or a peer's
	garbled // the primary, or peers that collided, or both
)

// reviewEvery is the most slots between two reviews of the level.
const reviewEvery = 64

// Forecaster is one radio's. It is not safe for concurrent use.
type Forecaster struct {
	setup Setup
	next  uint64 // the slot after the last one observed
	last  signal
	run   garbledRun

	arrivals   arrivals
	model      model
	ranking    ranking
	peers      peers
	sensing    sensing
	budget     budget
	change     change
	contention contention
	use        use
	level      level
	window     window

	periods  Periods
	searched uint32 // the arrivals' count when periods was found
}

// New returns a forecaster that knows nothing, and is not in use.
func New(setup Setup) *Forecaster {
	f := &Forecaster{setup: setup}
	f.arrivals.lags.weight = 1
	f.use.trial = newcomerBursts
	f.model.init()
	f.contention = contention{base: firstQ, waited: mostDoublings / 2}
	f.window.revision, f.window.mask = 1, 1
	return f
}

// Configure changes the setup, and keeps what was learned and what is owed.
func (f *Forecaster) Configure(setup Setup) {
	f.setup = setup
	f.review()
}

// Observe notes a slot's outcome, and whether SOURCES marks it as a peer's frame. Slots may be left out.
func (f *Forecaster) Observe(slot uint64, o histories.Outcome, ownNetwork bool) {
	if slot != f.next {
		f.interrupt()
	}
	f.next = slot + 1
	f.sensing.observe(o)
	heard := signalOf(o, ownNetwork)
	switch {
	case heard == unheard:
		f.interrupt()
	case f.last == unheard && heard == garbled:
		return // nothing can be said of a run whose start was missed
	case f.last == garbled && heard == garbled:
		f.extendRun(slot)
	case f.last == garbled:
		f.endRun(heard)
	case heard == garbled:
		f.beginRun(slot, o == histories.Failure)
	case f.last != unheard:
		f.vacant(f.recall(slot), heard, o == histories.Success)
	}
	if f.last = heard; slot%reviewEvery == 0 {
		f.review()
	}
}

func signalOf(o histories.Outcome, ownNetwork bool) signal {
	switch {
	case o == histories.Idle:
		return idle
	case o == histories.Success, o == histories.Busy && ownNetwork:
		return frame
	case o == histories.Busy, o == histories.Failure:
		return garbled
	default:
		return unheard
	}
}

func (f *Forecaster) interrupt() {
	if f.last == garbled {
		f.endRun(unheard)
	}
	f.last = unheard
}

// vacant learns from a slot in which the primary could have arrived, and did not.
func (f *Forecaster) vacant(s *slotForecast, heard signal, own bool) {
	f.learn(s, 0)
	f.peers.vacant(s, f.last, heard)
	if f.last == frame {
		f.peers.turn(f.endsTurns(s), heard)
	}
	if !f.use.active && !f.peers.forecasting() {
		f.use.won.add(one(heard == frame), 1<<16)
	}
	if s.zone >= marginal {
		f.sensing.add(f.witness(s, own), 0)
	}
	if f.last == idle && s.mayStart {
		f.contention.observe(heard, own)
	}
}

// review sets the level from the budget, and decides whether the forecast pays.
func (f *Forecaster) review() {
	if f.settleIn(); f.ranking.all.arrivals >= 1 || f.arrivals.count == 0 {
		f.model.rebase(f.ranking.hazard())
	}
	f.level = f.ranking.level(f.setup.Eta*target*f.budget.pace(), f.setup.Theta, f.contention.waitingSlots())
	f.decide()
}
