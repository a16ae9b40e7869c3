//go:build scenarios

package scenarios

import (
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/sim"
)

var (
	usualTraffic = usual(1).Traffic
	loneSlots    = channel.Traffic{Bursts: channel.Random{Length: 1, Gap: 100}}
	noPrimary    = channel.Traffic{Pattern: channel.Absent}
	beacons      = channel.Traffic{Bursts: channel.Clocks{{Period: 102.4, Length: 1.2}}}
	clumps       = channel.Traffic{Bursts: channel.Clumps{Random: channel.Random{Length: 2, Gap: 8}, Size: 10, Pause: 1000}}
	sensor       = channel.Traffic{Bursts: channel.Clocks{{Period: 40_000, Length: 1}}}
	shortBursts  = channel.Traffic{TPac: 3, TInt: 30}
)

// shape is a channel on which users start cold, all with the default first guess.
type shape struct {
	name     string
	users    int
	traffic  channel.Traffic
	faults   channel.Faults
	skipped  uint64 // slots before the measurement
	slots    uint64
	ps, jain float64 // floors on every seed, if not 0
}

func (c shape) play(t *testing.T, drivers []sim.Driver) {
	s := usual(c.users)
	s.Traffic, s.Faults, s.drivers, s.guesses = c.traffic, c.faults, drivers, []int{0}
	results := eachSeed(t, s, func(r run) channel.Result {
		r.play(c.skipped)
		return r.play(c.slots)
	})
	if c.traffic.Pattern != channel.Absent {
		withinEta(t, "from cold", s.eta, results)
	}
	if c.ps > 0 {
		onEverySeed(t, "P_s", shares(results), atLeast(c.ps))
	}
	if c.jain > 0 {
		onEverySeed(t, "Jain", fairness(results), atLeast(c.jain))
	}
}

func playAll(t *testing.T, drivers []sim.Driver, shapes ...shape) {
	for _, c := range shapes {
		t.Run(c.name, func(t *testing.T) { c.play(t, drivers) })
	}
}

var (
	lostAcks    = channel.Faults{AckLoss: 0.05}
	misses      = channel.Faults{Miss: 0.01}
	falseAlarms = channel.Faults{FalseAlarm: 0.05}
)

func TestAnyPrimary(t *testing.T) {
	playAll(t, common,
		shape{name: "default", users: 10, traffic: usualTraffic, slots: 500_000, ps: 0.72, jain: 0.98},
		shape{name: "3,30", users: 10, traffic: shortBursts, slots: 50_000},
		shape{name: "lone", users: 5, traffic: loneSlots, slots: 300_000, ps: 0.008},
		shape{name: "lone, lost ACKs", users: 5, traffic: loneSlots, faults: lostAcks, slots: 300_000, ps: 0.008},
		shape{name: "one in 40,000", users: 5, traffic: sensor, slots: 1_000_000},
		shape{name: "beacons", users: 5, traffic: beacons, slots: 300_000, ps: 0.03},
		shape{name: "clumps", users: 5, traffic: clumps, slots: 300_000, ps: 0.04},
		shape{name: "none, lost ACKs", users: 5, traffic: noPrimary, faults: lostAcks, skipped: freeSlots, slots: 100_000, ps: 0.55},
		shape{name: "misses", users: 10, traffic: usualTraffic, faults: misses, slots: 300_000, ps: 0.3, jain: 0.85},
		shape{name: "false alarms", users: 10, traffic: usualTraffic, faults: falseAlarms, slots: 300_000, ps: 0.6, jain: 0.9},
		shape{name: "one user", users: 1, traffic: usualTraffic, slots: 300_000, ps: 0.7},
	)
}

func TestSourcesShowThePeers(t *testing.T) {
	sourced := sim.Driver{CommonSlots: true, Sources: true}
	playAll(t, []sim.Driver{sourced}, shape{name: "none", users: 1, traffic: shortBursts, slots: 200_000, ps: 0.04})
	playAll(t, ownNumbers(sourced)[:3], shape{name: "in three groups", users: 6, traffic: loneSlots, skipped: 100_000, slots: 200_000})
}

func TestDeafRadios(t *testing.T) {
	playAll(t, common,
		shape{name: "two", users: 2, traffic: usualTraffic, faults: channel.Faults{Miss: 1}, skipped: 20_000, slots: 300_000},
		shape{name: "ten", users: 10, traffic: usualTraffic, faults: channel.Faults{Miss: 0.99}, skipped: 20_000, slots: 300_000},
	)
}

func TestReleasedDrivers(t *testing.T) {
	playAll(t, released,
		shape{name: "default", users: 10, traffic: usualTraffic, slots: 400_000, ps: 0.7},
		shape{name: "default, settled", users: 10, traffic: usualTraffic, skipped: 100_000, slots: 200_000, jain: 0.95},
		shape{name: "3,30", users: 10, traffic: shortBursts, slots: 100_000},
		shape{name: "lone", users: 5, traffic: loneSlots, slots: 300_000, ps: 0.008},
		shape{name: "one in 40,000", users: 5, traffic: sensor, slots: 1_000_000},
		shape{name: "clumps", users: 5, traffic: clumps, slots: 300_000},
		shape{name: "misses", users: 10, traffic: usualTraffic, faults: misses, slots: 200_000},
		shape{name: "false alarms", users: 10, traffic: usualTraffic, faults: falseAlarms, slots: 200_000},
	)
}

func TestDriversThatDisagree(t *testing.T) {
	shapes := []shape{
		{name: "default", users: 10, traffic: usualTraffic, slots: 100_000},
		{name: "3,30", users: 5, traffic: shortBursts, slots: 300_000},
		{name: "lone", users: 5, traffic: loneSlots, slots: 300_000},
	}
	t.Run("COMMON_SLOTS with other numbers", func(t *testing.T) { playAll(t, ownNumbers(common[0]), shapes...) })
	t.Run("only some say COMMON_SLOTS", func(t *testing.T) { playAll(t, []sim.Driver{common[0], {}}, shapes...) })
}

func TestLoneSlotsAfterAnotherPrimary(t *testing.T) {
	for name, c := range map[string]struct {
		before channel.Traffic
		grace  uint64
	}{"long bursts": {usualTraffic, 50_000}, "none": {noPrimary, 20_000}} {
		t.Run(name, func(t *testing.T) {
			s := usual(5)
			s.Traffic = c.before
			withinEta(t, "after the change", s.eta, eachSeed(t, s, func(r run) channel.Result {
				if r.play(freeSlots); r.play(50_000).Ps < 0.6 {
					t.Error("the users were not bold before the change")
				}
				if err := r.Channel.SetTraffic(loneSlots); err != nil {
					t.Error(err)
				}
				r.play(c.grace)
				return r.play(200_000)
			}))
		})
	}
}
