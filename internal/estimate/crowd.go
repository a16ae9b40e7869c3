package estimate

import "math"

const (
	maxUsers = 100_000

	// Gains are steps in ln N̂ for each unit of Fisher information about the load.
	youngGain = 0.15
	busyGain  = 0.007 // rounds are few and telling under a high load,
	quietGain = 0.04  // and many but weak under a low one

	youthSlots = 100_000
	// anchorUsers is the N at which the pull is nil.
	anchorUsers = 11
)

// crowd estimates N by steering: N̂ rises while idle slots follow idle slots
// less often than the target load implies, and falls while they do so more often.
//
// All users take the same steps, so that alone would keep any split of the
// load for ever. The pull gives a user with a lower N̂ a slightly lower target,
// which draws them together.
type crowd struct {
	crowdSums
	leash leash
}

type crowdSums struct {
	LogUsers    float64 `json:"log_users"`
	Information float64 `json:"information"`
	Age         float64 `json:"age"` // slots
}

func newCrowd(users float64) crowd {
	return crowd{crowdSums: crowdSums{LogUsers: math.Log(users)}, leash: leash{from: math.Log(users)}}
}

func (c *crowd) users() float64 { return math.Exp(c.LogUsers) }

func (c *crowd) steer(fresh rounds, planned float64, b baseline) {
	c.Age = min(c.Age+crowdEvery, youthSlots)
	c.leash.add(fresh)
	if planned <= 0 || fresh.opened == 0 {
		return
	}
	// Under a low load the primary's collisions are in step with it; under a high one they hardly feel it.
	high := min(planned/0.3, 1)
	target, tolerated := c.target(planned, high, b)

	empty := (1 - b.value) * math.Exp(-target)
	score := target * (empty*fresh.opened - (fresh.opened - fresh.taken)) / (1 - empty)
	c.Information = min(c.Information+fresh.opened*empty*target*target/(1-empty), 1e6)
	gain := max(quietGain+(busyGain-quietGain)*high, youngGain/(1+c.Information/(100+150*high)))
	if c.leash.swamped() {
		gain = youngGain
	}
	next := c.leash.hold(c.LogUsers+min(max(gain*score, -1), 1), 1-empty*math.Exp(target-tolerated), b)

	floor := 0.0
	if planned > 0.5 {
		floor = math.Ln2 // alone at q = 1, a user would never hear a second one
	}
	c.LogUsers = min(max(next, floor), math.Log(maxUsers))
}

// target returns the load to steer to, and the highest that the pull alone can account for.
func (c *crowd) target(planned, high float64, b baseline) (target, tolerated float64) {
	// Near the best load of all, plans differ by much and their harm by little, so they share one target.
	target = min(planned*(1+0.1*high), 1)
	// A cold start has few collisions to spend, and chance alone could overspend them.
	target *= 1 - 0.5*(1-high)*(1-c.Age/youthSlots)

	slope, most := 0.035+0.065*high, 0.09+0.27*high
	if !b.shared {
		// Users may disagree, and the one that errs on the bold side gets the most slots.
		doubt := min(b.doubt/planned, 1)
		slope, most = min(0.07+0.1*high+2*doubt, 0.2), most+min(max(doubt-0.15, 0), 0.3)
		target *= 1 - (1-high)*(0.03+0.22*doubt)
	}
	// The pull levels off above, to protect the primary from any crowd.
	pull := slope * (c.LogUsers - math.Log(anchorUsers))
	if pull > 0 {
		pull *= most / math.Sqrt(most*most+pull*pull)
	}
	pulled := target * math.Exp(pull)
	if b.shared {
		return pulled, max(pulled, target*(1+most))
	}
	return pulled, max(pulled, target)
}
