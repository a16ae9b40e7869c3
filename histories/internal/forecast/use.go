package forecast

const (
	// The skill, in standard errors, at which a forecast is taken up, and under which it is dropped.
	skillToEnter, skillToStay = 3, 2
	// gainToEnter is how many times as many slots it must promise as the radios win without it.
	gainToEnter = 1.1
	// A radio does not judge its forecast on so few bursts since it started, or since the primary changed.
	newcomerBursts, changedBursts = 128, 1024
	// One that joins forecasting peers is silent for so many bursts, or until its own forecast shows skill.
	waitBursts = 32
	// strayStarts is the share of listening slots with a frame that shows that slot numbers differ.
	strayStarts = 0.05
)

// use is whether the forecast pays.
type use struct {
	active  bool
	joining bool    // it found peers that forecast, and has heard under waitBursts
	waiting bool    // and is silent
	trial   float64 // bursts until the forecast is judged
	won     rate    // the vacant slots that the network wins without it
}

// InUse reports whether the radio should follow the forecast.
func (f *Forecaster) InUse() bool { return f.use.active }

// settleIn spares a joiner the errors of its first forecasts, which would keep it timid beside its peers.
func (f *Forecaster) settleIn() {
	if f.use.joining && f.arrivals.count >= waitBursts {
		f.use.joining, f.use.waiting, f.ranking = false, false, ranking{}
	}
}

func (f *Forecaster) decide() {
	u, skill := &f.use, f.ranking.skill()
	useful := skill > skillToStay || u.trial > 0
	u.waiting = u.waiting && skill < skillToEnter
	switch {
	case f.peers.takenQuiet.mean(0) > strayStarts, f.sensing.missesPeers():
		u.active = false
	case u.active:
		// Where radios with no forecast spend the budget, their protocol is the way to a share of it.
		u.active = useful && (f.budget.balance > -1.2*f.budget.swing() || f.peers.unforecast() < 0.25 || f.peers.forecasting())
	case f.peers.forecasting():
		if useful {
			u.joining = f.arrivals.count < waitBursts
			u.waiting = u.joining
			f.enter()
		}
	case f.budget.balance < -f.budget.swing()/4: // it waits until the debt is paid
	case skill > skillToEnter && f.ranking.level(target*f.setup.Eta, f.setup.Theta, longestWaiting).share > gainToEnter*u.won.mean(0):
		f.enter()
	}
}

func (f *Forecaster) enter() {
	f.use.active = true
	if turns := &f.peers.ignoring; turns.trials >= 2 && turns.hits < turns.trials/2 {
		// Peers that forecast may be in debt, and one more radio brings no new allowance.
		f.budget.balance = min(f.budget.balance, -f.budget.swing())
	} else {
		*turns = rate{} // they may be about to forecast too
	}
}
