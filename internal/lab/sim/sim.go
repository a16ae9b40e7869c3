// Package sim runs the daemon's users and the drivers' gates against a
// channel, on a simulated clock. A seed replays a run exactly.
package sim

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/secondary"
)

// BatchSlots is the default look-ahead.
const BatchSlots = 32

// Driver is what a radio's driver tells the daemon. The zero value says neither, as one of the first release.
type Driver struct {
	CommonSlots bool
	Sources     bool
	Offset      uint64 // added to its slot numbers
}

// Config describes a run. The channel's seed also seeds the users.
type Config struct {
	Channel   channel.Config
	Settings  []configs.Settings // of each radio, repeated if there are more radios
	Planner   *secondary.Planner // nil for one of the run's own
	Drivers   []Driver           // of each radio, repeated like Settings; nil for the zero Driver
	Lookahead int                // slots that a radio plays on one grant before it reports them; 0 for BatchSlots
	OnSlot    func(channel.Slot) // if set, it is told the truth about each slot
}

// Sim is a channel and its radios.
type Sim struct {
	Channel *channel.Channel

	config Config
	seeds  *rand.Rand
	radios []radio // those present
	slot   uint64

	allowed  []bool
	outcomes []histories.Outcome
}

// New returns a simulation at slot 0, whose users hold their first plans.
func New(c Config) (*Sim, error) {
	ch, err := channel.New(c.Channel)
	if err != nil {
		return nil, err
	}
	if c.Planner == nil {
		c.Planner = secondary.NewPlanner()
	}
	if len(c.Drivers) == 0 {
		c.Drivers = []Driver{{}}
	}
	c.Lookahead = cmp.Or(c.Lookahead, BatchSlots)
	most := c.Channel.Radios()
	s := &Sim{
		Channel: ch, config: c, seeds: rand.New(rand.NewPCG(c.Channel.Seed, 0x7573657273)),
		radios: make([]radio, 0, most), allowed: make([]bool, most), outcomes: make([]histories.Outcome, most),
	}
	return s, s.admit()
}

// Run plays the given number of slots, or fewer if ctx ends.
func (s *Sim) Run(ctx context.Context, slots uint64) error {
	for slots > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		slots -= s.play(min(slots, uint64(s.config.Lookahead)))
		for i := range s.radios {
			if err := s.radios[i].report(s.config.Planner); err != nil {
				return fmt.Errorf("user %d at slot %d: %w", i, s.slot, err)
			}
		}
		if err := s.admit(); err != nil {
			return err
		}
	}
	return nil
}

// Configure changes one radio's settings, as a reload does.
func (s *Sim) Configure(radio int, settings configs.Settings) {
	s.radios[radio].user.Configure(secondary.Settings(settings))
}

// play is the drivers' part. It stops early when users join or leave.
func (s *Sim) play(slots uint64) (played uint64) {
	radios, allowed := s.radios, s.allowed[:len(s.radios)]
	for ; played < slots && s.Channel.Present() == len(radios); played++ {
		for i := range radios {
			allowed[i] = radios[i].allowed()
		}
		truth := s.Channel.Step(allowed, s.outcomes)
		for i := range radios {
			radios[i].record(s.outcomes[i], s.Channel.OwnNetwork(i))
		}
		if s.config.OnSlot != nil {
			s.config.OnSlot(truth)
		}
		s.slot++
	}
	return played
}

// admit matches the radios to the channel. One that comes back starts cold.
func (s *Sim) admit() error {
	c := &s.config
	s.radios = s.radios[:min(len(s.radios), s.Channel.Present())]
	for i := len(s.radios); i < s.Channel.Present(); i++ {
		driver, settings := c.Drivers[i%len(c.Drivers)], secondary.Settings(c.Settings[i%len(c.Settings)])
		s.radios = append(s.radios, radio{
			user:    secondary.New(settings, driver.CommonSlots, s.seed()),
			sourced: driver.Sources, slot: s.slot + driver.Offset, lookahead: c.Lookahead,
		})
		if err := s.radios[i].start(c.Planner); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sim) seed() (seed [32]byte) {
	for i := range seed {
		seed[i] = byte(s.seeds.Uint32())
	}
	return seed
}
