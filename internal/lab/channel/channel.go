// Package channel is a slotted collision channel with no clock: a primary, the
// faults of the secondaries' sensing, their queues, and the ground truth.
package channel

import (
	"math/rand/v2"

	"slotgate/histories"
)

// Holder says what a slot was used for.
type Holder uint8

// The uses of a slot.
const (
	Idle               Holder = iota
	Primary                   // the primary alone
	Secondary                 // one secondary alone
	SecondaryCollision        // several secondaries
	PrimaryCollision          // the primary and at least one secondary
)

// Slot is the truth about one slot.
type Slot struct {
	Holder Holder
	User   int // who succeeded, when Holder is Secondary
}

// Channel is not safe for concurrent use.
type Channel struct {
	faults  Faults
	random  *rand.Rand // for faults and queues, so that they leave the primary's draws alone
	primary primary
	queues  queues
	changes []Change
	present int
	slot    uint64
	last    Slot
	tally   tally
}

// New returns a channel at the start of an off period.
func New(c Config) (*Channel, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	ch := &Channel{
		faults: c.Faults, changes: c.Changes, present: c.Users,
		random:  rand.New(rand.NewPCG(c.Seed, 0x6661756c7473)),
		primary: primary{random: rand.New(rand.NewPCG(c.Seed, 0x7072696d617279))},
		queues:  newQueues(c.Load, c.Radios()),
		tally:   newTally(c.Radios()),
	}
	ch.primary.setTraffic(c.Traffic)
	ch.applyChanges()
	return ch, nil
}

// Present returns n: users 0 to n-1 are on the channel in the next slot.
func (c *Channel) Present() int { return c.present }

// PrimaryOn reports whether the primary will be on the air in the next slot.
func (c *Channel) PrimaryOn() bool { return c.primary.on() }

// SetTraffic changes the primary's traffic, after any burst under way.
func (c *Channel) SetTraffic(t Traffic) error {
	if err := t.check(); err != nil {
		return err
	}
	c.primary.setTraffic(t)
	return nil
}

// Step plays one slot, and does not allocate. allowed[i] says whether user i
// may transmit, which it does if it has a packet; outcomes[i] receives what it
// saw. Both must cover the users present, and entries past those are left alone.
func (c *Channel) Step(allowed []bool, outcomes []histories.Outcome) Slot {
	sending := c.queues.sending(allowed[:c.present], c.random)
	slot := resolve(sending, c.primary.on())
	c.sense(slot.Holder, sending, outcomes[:c.present])
	if slot.Holder == Secondary && outcomes[slot.User] == histories.Success {
		c.queues.acknowledge(slot.User)
	}
	c.primary.step(slot.Holder == PrimaryCollision)
	c.tally.add(slot)
	c.slot, c.last = c.slot+1, slot
	c.applyChanges()
	return slot
}

// OwnNetwork reports whether the last slot held one good frame of a peer of this
// user. With the outcome Busy, that is what a driver sends in SOURCES.
func (c *Channel) OwnNetwork(user int) bool { return c.last.Holder == Secondary && c.last.User != user }

func resolve(sending []bool, primaryOn bool) Slot {
	senders, last := 0, 0
	for user, sends := range sending {
		if sends {
			senders, last = senders+1, user
		}
	}
	switch {
	case primaryOn && senders > 0:
		return Slot{Holder: PrimaryCollision}
	case primaryOn:
		return Slot{Holder: Primary}
	case senders > 1:
		return Slot{Holder: SecondaryCollision}
	case senders == 1:
		return Slot{Holder: Secondary, User: last}
	default:
		return Slot{Holder: Idle}
	}
}

func (c *Channel) sense(holder Holder, sending []bool, outcomes []histories.Outcome) {
	heard, misheard, errorRate := histories.Busy, histories.Idle, c.faults.Miss
	if holder == Idle {
		heard, misheard, errorRate = histories.Idle, histories.Busy, c.faults.FalseAlarm
	}
	sent := histories.Failure
	if holder == Secondary && !c.chance(c.faults.AckLoss) {
		sent = histories.Success
	}
	for user, sends := range sending {
		switch {
		case sends:
			outcomes[user] = sent
		case errorRate > 0 && c.chance(errorRate):
			outcomes[user] = misheard
		default:
			outcomes[user] = heard
		}
	}
}

func (c *Channel) chance(p float64) bool { return p > 0 && c.random.Float64() < p }

func (c *Channel) applyChanges() {
	if len(c.changes) > 0 && c.changes[0].Slot == c.slot {
		c.tally.creditPresence(c.present)
		c.present, c.changes = c.changes[0].Users, c.changes[1:]
	}
}
