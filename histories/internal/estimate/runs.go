package estimate

import "slotgate/histories"

// run is the stretch of slots under way that are not idle.
type run struct {
	length float64
	weight float64 // its exposure; 0 if its start was not seen
	band   int     // in which it began, or -1 if the user began it

	burst    float64 // slots since an arrival in the user's turn; 0 with none
	released bool
}

func (e *Estimator) afterIdle(hash float64, o histories.Outcome) {
	e.exposure = e.exposure*(1-e.setup.Theta) + 1
	taken, silent, band := one(o != histories.Idle), o <= histories.Busy, -1
	e.fresh.long.slots += e.weight(e.exposure)
	// A peer with a smaller share must not make the load seem low.
	if hash < max(min(0.8*e.policy.Open, LightOpen), 0.45*e.policy.Open) {
		e.countOpen(hash, taken, silent)
	}
	if silent {
		band = e.listening.count(bandOf(hash), taken, e.exposure*e.unshortened, e.peerFrame)
	}
	if o != histories.Idle {
		e.run, e.exposure = run{weight: e.exposure, band: band}, 0
		e.extendRun(o)
	}
}

func (e *Estimator) countOpen(hash, taken float64, silent bool) {
	if hash < LightOpen {
		e.fresh.light.count(taken)
	} else {
		e.fresh.full.count(taken)
	}
	if silent {
		e.listening.contrast.open(taken)
		e.listening.tried++
	}
}

// weight makes the slots after idle ones comparable with the user's turns, unless the primary is declared.
func (e *Estimator) weight(exposure float64) float64 {
	if e.setup.Burst > 0 {
		return min(exposure, 1)
	}
	return exposure * e.setup.Theta
}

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
	switch p := &e.primary; {
	case !p.Listened:
		e.check(r.length, p.heardLone, p.heard)
	case r.band == 0:
		e.check(r.length, p.heardLone, p.heard.plus(e.recent.keepingLone(p.metLone)))
	}
}

// met notes a burst that arrived in the user's turn.
func (e *Estimator) met(length float64, released bool) {
	if e.turns.Sent.outage(length) {
		return
	}
	if length > 1 {
		e.silence.end()
	} else {
		e.loneSilence.end()
	}
	// A lone failure counts once a primary has been heard, unless such failures are lost acknowledgements.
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
