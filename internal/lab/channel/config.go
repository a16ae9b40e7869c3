package channel

import (
	"errors"
	"fmt"
)

// MaxUsers is the most secondary users that a channel carries.
const MaxUsers = 100_000

// Config describes a channel.
type Config struct {
	Users   int // secondary users present at first
	Traffic Traffic
	Faults  Faults
	Load    float64  // chance that a packet reaches a user's queue in a slot; 0 means 1
	Changes []Change // in order of slot
	Seed    uint64
}

// Faults are the chances that a user misreads a slot, drawn for each user apart.
type Faults struct {
	Miss       float64 // a busy slot is sensed as idle
	FalseAlarm float64 // an idle slot is sensed as busy
	AckLoss    float64 // a success is taken for a failure
}

// Change makes users join or leave. Those with the highest numbers leave first.
type Change struct {
	Slot  uint64 // counted from the channel's first slot
	Users int    // present from then on
}

// Radios returns the most users ever present.
func (c Config) Radios() int {
	most := c.Users
	for _, change := range c.Changes {
		most = max(most, change.Users)
	}
	return most
}

// Check reports the first value that is out of range.
func (c Config) Check() error {
	if c.Users < 0 || c.Radios() < 1 || c.Radios() > MaxUsers {
		return fmt.Errorf("a channel carries 1 to %d users, not %d", MaxUsers, c.Radios())
	}
	for i, change := range c.Changes {
		if change.Users < 0 || i > 0 && change.Slot <= c.Changes[i-1].Slot {
			return errors.New("changes in the number of users must be in order of slot, and none negative")
		}
	}
	for _, p := range []float64{c.Faults.Miss, c.Faults.FalseAlarm, c.Faults.AckLoss, c.Load} {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("a fault rate or load must be from 0 to 1, not %v", p)
		}
	}
	return c.Traffic.check()
}

// Modelled reports whether this is a channel that package policy describes.
func (c Config) Modelled() bool {
	geometric := c.Traffic.Bursts == nil && (c.Traffic.Pattern == "" || c.Traffic.Pattern == Geometric)
	saturated := c.Load == 0 || c.Load == 1
	return geometric && saturated && len(c.Changes) == 0 && c.Faults == Faults{Miss: c.Faults.Miss}
}
