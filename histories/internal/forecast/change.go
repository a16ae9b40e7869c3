package forecast

import "math"

const (
	// changeFactor is how many times too many arrivals in open slots the test looks for.
	changeFactor = 16
	// The log-likelihood ratios at which all slots close, and at which the ranking starts afresh.
	// Under a timetable these are the third and the sixth surprise in a row.
	pauseAt, restartAt = 6, 15
)

// change is a CUSUM test for a primary that has left its habits. The bucket alone would
// first spend what the old ones saved. The test goes on during a pause, on the slots that would be open.
type change struct{ evidence float64 }

// add takes a run's arrivals in open slots, and as many as the level allows for.
func (c *change) add(arrivals, allowed float64) {
	c.evidence = max(c.evidence+arrivals*math.Log(changeFactor)-(changeFactor-1)*allowed, 0)
}

func (c *change) suspected() bool { return c.evidence > pauseAt }

func (f *Forecaster) checkChange(arrived, attempts float64) {
	if !f.use.active {
		f.change = change{}
		return
	}
	allowed := attempts * min(max(f.level.cost, f.setup.Eta), 3*f.setup.Eta)
	if f.level.share < changeFactor/2*allowed && !f.change.suspected() {
		arrived = 0 // so little is open that the bucket is quick enough
	}
	f.change.add(arrived*f.level.opens(f.run.first.bin), allowed)
	if f.change.evidence > restartAt {
		f.change, f.ranking = change{}, ranking{distrust: 1}
		f.use.trial = changedBursts
		f.budget.balance = min(f.budget.balance, 0)
	}
}
