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
	anchorUsers = 12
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

func (c *crowd) steer(fresh rounds, target float64, b baseline) {
	c.Age = min(c.Age+crowdEvery, youthSlots)
	c.leash.add(fresh)
	if target <= 0 || fresh.opened == 0 {
		return
	}
	// Under a low target the primary's collisions are in step with the load; under a high one they hardly feel it.
	high := min(target/0.3, 1)
	floor := 0.0
	if target > 0.5 {
		floor = math.Ln2 // alone at q = 1, a user would never hear a second one
	}
	target *= c.pull(high, b.doubt/target, b.shared) * (1 - 0.5*(1-high)*(1-c.Age/youthSlots))

	// A user with few arrivals of its own gives the primary the benefit of the
	// doubt. Silent, it would never learn better.
	empty := (1 - min(b.value+optimism(b), maxArrival)) * math.Exp(-target)
	score := target * (empty*fresh.opened - (fresh.opened - fresh.taken)) / (1 - empty)
	c.Information = min(c.Information+fresh.opened*empty*target*target/(1-empty), 1e6)

	gain := max(quietGain+(busyGain-quietGain)*high, youngGain/(1+c.Information/100))
	if c.leash.swamped() {
		gain = youngGain
	}
	next := c.leash.hold(c.LogUsers+min(max(gain*score, -1), 1), 1-empty, b.value)
	c.LogUsers = min(max(next, floor), math.Log(maxUsers))
}

func optimism(b baseline) float64 {
	if b.shared {
		return 0
	}
	return b.doubt / 2
}

// pull is the factor on the target. It levels off above, to protect the
// primary from any crowd, and is stronger where users may disagree about the rest.
func (c *crowd) pull(high, doubt float64, shared bool) float64 {
	slope, most := 0.035+0.045*high, 0.09+0.27*high
	lean := 0.0
	if !shared {
		lean = 0.05 * (1 - high) // the user that errs on the bold side gets the most slots
		slope = min(0.07+0.1*high+2*doubt, 0.2)
	}
	pull := slope * (c.LogUsers - math.Log(anchorUsers))
	if pull > 0 {
		pull *= most / math.Sqrt(most*most+pull*pull)
	}
	return math.Exp(pull - lean)
}
