package estimate

import (
	"errors"
	"math"
)

// Saved is what a warm start needs. Its JSON form is that of the state file.
type Saved struct {
	Crowd      crowdSums     `json:"crowd"`
	Runs       runSums       `json:"runs"`
	Encounters encounterSums `json:"encounters"`
}

// Check reports values that no user could have learned.
func (s Saved) Check() error {
	c, r, e := s.Crowd, s.Runs, s.Encounters
	for _, sum := range [...]float64{
		c.LogUsers, c.Information, c.Age, r.Slots, r.Idle, r.Runs, r.Doubles, r.Moments[0], r.Moments[1], r.Moments[2], r.Moments[3],
		e.Wait, e.Credit, e.Releases, e.BusyReleases,
	} {
		if !(sum >= 0 && sum <= largestSum) {
			return errors.New("a sum is negative or too large")
		}
	}
	switch {
	case c.LogUsers > math.Log(maxUsers) || c.Age > youthSlots:
		return errors.New("the estimate of the number of users is out of range")
	case !(r.Threshold >= 3) || r.Idle > r.Slots || r.Runs > r.Idle || r.Moments[0] > r.Slots:
		return errors.New("the sums of the busy runs are missing or contradict each other")
	case !e.Bursts.possible() || !e.Waits.possible() || e.BusyReleases > e.Releases:
		return errors.New("the sums of the primary's bursts contradict each other")
	}
	return nil
}

const largestSum = 1e60

func (s sample) possible() bool {
	return s == sample{} || s.Count >= 1 && s.Sum >= s.Count && s.Squares >= s.Sum && s.Squares <= largestSum
}

// Save returns what has been learned.
func (e *Estimator) Save() Saved {
	return Saved{e.crowd.crowdSums, e.runs.runSums, e.encounters.encounterSums}
}

// Restore takes over what an earlier estimator learned. On error it changes nothing.
func (e *Estimator) Restore(s Saved) error {
	if err := s.Check(); err != nil {
		return err
	}
	e.crowd = crowd{crowdSums: s.Crowd, leash: leash{from: s.Crowd.LogUsers}}
	e.runs, e.encounters = runs{runSums: s.Runs}, encounters{encounterSums: s.Encounters}
	e.Configure(e.setup)
	return nil
}
