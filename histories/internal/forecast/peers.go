package forecast

const (
	peerMemory = 2048 // slots
	// clashShare is the share of the taken slots that hold a clash, where forecasting radios steer q.
	clashShare = 0.35
	hashBands  = 10
)

// activity is how often somebody transmits in slots of one kind.
type activity struct {
	starting rate // after an idle slot that is not for listening
	keeping  rate // after a frame, where this radio would end its turn
}

// activityIn tells closed slots apart by their forecast, as the peers' own forecasts do.
func (p *peers) activityIn(s *slotForecast) *activity {
	if s.zone != closed {
		return &p.activity[s.zone][0]
	}
	return &p.activity[s.zone][s.rank/2]
}

// peers measures what the other radios do in vacant slots. They cannot know when the primary
// arrives, so they do the same then. That holds too for radios that have another forecast, or none.
type peers struct {
	activity [zones][bins / 2]activity

	// taken is the share of frames among frames and idle slots, after an idle slot.
	taken      [hashBands]rate // in closed slots, by the octave of their hash
	takenQuiet rate            // in listening slots

	clashes  rate // a lone garbled slot where this radio may start
	ignoring rate // a turn goes on where the slot hash ends it
	going    rate // and where it does not
	retries  rate // a frame follows a garbled slot
	longer   rate // a burst has a second slot
}

// turn notes whether a turn went on into a slot.
func (p *peers) turn(endsByHash bool, heard signal) {
	if endsByHash {
		p.ignoring.add(one(heard == frame), 64)
	} else {
		p.going.add(one(heard == frame), 256)
	}
}

// forecasting reports whether half of the turns or more end by the slot hash.
func (p *peers) forecasting() bool {
	return p.ignoring.trials >= 12 && p.going.hits >= 24 && p.ignoring.mean(0) < p.going.mean(0)/2
}

// unforecast is the share of turns that ignore the slot hash, and so any forecast.
// It starts low: radios that have no turns do no harm, and the last turns before a forecast say little.
func (p *peers) unforecast() float64 { return p.ignoring.hits / (p.ignoring.trials + 8) }

// starts is the chance that somebody transmits in such a slot after an idle one, unless it is for listening.
func (p *peers) starts(s *slotForecast) float64 { return p.activityIn(s).starting.mean(p.prior(s)) }

// startsUnwarned is starts for a slot in which the primary arrives. Forecasting peers start in this radio's
// closed slots only where they know better, and count those collisions themselves. To count
// them in full would keep a timid radio in debt for ever.
func (p *peers) startsUnwarned(s *slotForecast) float64 {
	if s.zone == closed {
		return p.starts(s) * min(0.5+4*p.unforecast(), 1)
	}
	return p.starts(s)
}

// keeps is the chance that a turn goes on into a slot in which this radio would end it.
func (p *peers) keeps(s *slotForecast) float64 { return p.activityIn(s).keeping.mean(p.prior(s)) }

// prior serves where the primary always comes, and leaves no vacant slot to measure.
func (p *peers) prior(s *slotForecast) float64 {
	if s.zone < marginal {
		return p.unforecast()
	}
	return 0.5
}

func (p *peers) takenLike(s *slotForecast) *rate {
	if s.listening() {
		return &p.takenQuiet
	}
	return &p.taken[min(-octaves(s.hash, 0), hashBands)-1]
}

func (p *peers) vacant(s *slotForecast, after, heard signal) {
	sent := one(heard == frame)
	if after == frame {
		if !s.mayKeep {
			p.activityIn(s).keeping.add(sent, peerMemory/8)
		}
		return
	}
	if s.mayStart {
		p.clashes.add(0, peerMemory/4)
	} else {
		p.takenLike(s).add(sent, peerMemory/4)
	}
	if !s.listening() {
		p.activityIn(s).starting.add(sent, peerMemory)
	}
}

func (p *peers) garbled(r *garbledRun, primary float64, next signal) {
	s := &r.first
	if a := p.activityIn(s); r.recorded { // or slots that are seldom vacant would keep old counts for ever
		a.starting.fade(15. / 16)
		a.keeping.fade(15. / 16)
	}
	if r.after == idle && !s.listening() && !r.recorded {
		p.activityIn(s).starting.add(1, peerMemory)
	}
	if r.after == idle && s.mayStart && r.length == 1 {
		p.clashes.add(1, peerMemory/4)
	}
	if r.after == frame || s.listening() {
		p.longer.add(one(r.length > 1), 256)
	} else if primary < 0.5 {
		p.retries.add(one(next == frame), 64)
	}
}

// clash is the chance that two or more peers start in a slot, from the load that frames and idle slots show.
func (p *peers) clash(s *slotForecast) float64 {
	if s.mayStart {
		return p.clashes.mean(0.5)
	}
	if s.zone == closed && !s.listening() { // a peer may have it open
		return p.starts(s) * clashShare
	}
	r := p.takenLike(s)
	load := r.hits / (r.trials - r.hits + 1)
	return load * load / (2 + 2*load + load*load)
}

// clashAgain is the chance that peers who collided do so again in the next slot.
func (p *peers) clashAgain() float64 { return p.retries.mean(0) / 2 }

// primaryGoesOn is the chance that a burst reaches a length, from one slot less.
func (p *peers) primaryGoesOn(length uint64) float64 {
	if length > 2 {
		return 0.75
	}
	return (p.longer.hits + 0.5) / (p.longer.trials + 1)
}
