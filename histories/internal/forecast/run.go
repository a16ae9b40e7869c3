package forecast

// garbledRun is a run of garbled slots: a burst of the primary, or peers that collided.
type garbledRun struct {
	first    slotForecast
	after    signal
	witness  witness
	own      bool // the radio transmitted in its first slot
	early    bool // the primary is far likelier to arrive in its second slot than in its first
	length   uint64
	odds     float64 // that the primary is in it
	recorded bool    // among the arrivals
}

const (
	certain   = 1e9
	earlyOdds = 16
)

func (f *Forecaster) beginRun(slot uint64, own bool) {
	s := f.recall(slot)
	f.run = garbledRun{first: *s, after: f.last, witness: f.witness(s, own), own: own, length: 1, odds: certain}
	switch {
	case f.last == idle:
		f.run.early = f.forecast(slot+1).hazard > earlyOdds*s.hazard
		f.run.odds = float64(s.hazard) / (f.peers.clash(s) + 1/certain)
	case own:
		// No peer transmits after this radio's success, but an acknowledgement may be lost.
		credit := f.sensing.failureCredit()
		f.run.odds = max(credit, float64(s.hazard)) / (1 - credit + 1/certain)
	}
	f.record()
}

// extendRun weighs a further slot. Forecasting radios never retry, so among them it is the primary's.
func (f *Forecaster) extendRun(slot uint64) {
	r := &f.run
	if r.length == 1 && r.early && !r.first.listening() && !r.recorded {
		f.endRun(garbled) // peers collided just before the primary was due
		f.beginRun(slot, false)
		return
	}
	if r.length++; r.odds < certain {
		r.odds *= f.peers.primaryGoesOn(r.length) / (f.peers.clashAgain() + float64(r.first.hazard))
	}
	f.record()
}

// record lets the forecast rest on the run, once it is more likely the primary's than not.
func (f *Forecaster) record() {
	r := &f.run
	if !r.recorded && r.odds > 1 {
		r.recorded = true
		f.arrivals.begin(r.first.slot)
	}
	if r.recorded {
		f.arrivals.end, f.arrivals.length = r.first.slot+r.length-1, r.length
		f.window.revision = max(f.window.revision+1, 1)
	}
}

func (f *Forecaster) endRun(next signal) {
	r, s := &f.run, &f.run.first
	lone := r.length == 1
	if lone {
		r.odds *= 1 - f.peers.primaryGoesOn(2)
	}
	primary := r.odds / (1 + r.odds)
	f.learn(s, primary)
	f.peers.garbled(r, primary, next)
	f.sensing.garbled(r)
	if s.zone >= marginal && lone {
		f.sensing.add(r.witness, 1)
	}
	if r.after == idle && s.mayStart && !r.recorded {
		f.contention.observe(garbled, r.own)
	}
	f.charge(primary)
	if r.recorded {
		f.review()
	}
}

// charge enters the run in the budget.
func (f *Forecaster) charge(primary float64) {
	r, s := &f.run, &f.run.first
	attempts := primary * float64(r.length)
	if r.length == 1 && (r.after != frame || !s.mayKeep) {
		attempts *= f.sensing.alarmCredit()
	}
	f.ranking.burst(attempts, primary)
	collisions := f.collisions(primary)
	if f.arrivals.count < newcomerBursts && s.zone == closed && f.peers.unforecast() < 0.1 {
		collisions = 0 // its peers count them, and know far better when they transmit
	}
	f.budget.add(entry{primary, attempts, collisions}, f.setup.Eta, f.use.active && !f.use.waiting)
	f.use.trial = max(f.use.trial-primary, 0)
	f.checkChange(primary, attempts)
}

// collisions returns how many collisions with the primary the run stands for.
func (f *Forecaster) collisions(primary float64) float64 {
	r, s := &f.run, &f.run.first
	switch {
	case r.after == frame && (r.own || s.mayKeep):
		return primary
	case r.after == frame:
		return primary * f.peers.keeps(s)
	case r.after == garbled:
		return 0
	case s.listening() && (r.length == 1 || r.early):
		// A lone slot of the primary cannot be told from peers that collide, and the model's word
		// will not do. So each one in a listening slot stands for those in the slots around.
		return primary * unlistened * f.peers.startsUnwarned(s)
	case s.listening(), r.length == 1:
		return 0
	default:
		return primary * f.peers.startsUnwarned(s)
	}
}

// unlistened is the number of other slots for each listening slot.
const unlistened = listenFrom / (1 - listenFrom)
