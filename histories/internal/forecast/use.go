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
		u.active = useful && (f.budget.balance > -f.budget.swing() || f.peers.unforecast() < 0.25)
	case f.budget.balance < -f.budget.swing()/4:
	case f.peers.forecasting():
		u.active, u.joining = useful, f.arrivals.count < waitBursts
		u.waiting = u.joining
	case skill > skillToEnter && f.ranking.level(aim*f.setup.Eta, f.setup.Theta).share > gainToEnter*u.won.mean(0):
		u.active, f.peers.ignoring = true, rate{}
	}
}
