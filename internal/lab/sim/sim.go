// Package sim runs the daemon's users and the drivers' gates against a
// channel, on a simulated clock. A seed replays a run exactly.
package sim

import (
	"context"
	"fmt"
	"math/rand/v2"

	"slotgate/configs"
	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/secondary"
)

// BatchSlots is how many slots a radio plays on one grant before it reports them.
const BatchSlots = 32

// Config describes a run. The channel's seed also seeds the users.
type Config struct {
	Channel  channel.Config
	Settings []configs.Settings // of each radio, repeated if there are more radios
	Planner  *secondary.Planner // nil for one of the run's own
}

// Sim is a channel and its radios.
type Sim struct {
	Channel *channel.Channel

	settings []configs.Settings
	planner  *secondary.Planner
	seeds    *rand.Rand
	radios   []radio // those present
	slot     uint64

	allowed  []bool
	outcomes [BatchSlots][]histories.Outcome // not yet reported
}

// New returns a simulation at slot 0, whose users hold their first plans.
func New(c Config) (*Sim, error) {
	ch, err := channel.New(c.Channel)
	if err != nil {
		return nil, err
	}
	most := c.Channel.Radios()
	s := &Sim{
		Channel: ch, settings: c.Settings, planner: c.Planner,
		seeds:  rand.New(rand.NewPCG(c.Channel.Seed, 0x7573657273)),
		radios: make([]radio, 0, most), allowed: make([]bool, most),
	}
	if s.planner == nil {
		s.planner = secondary.NewPlanner()
	}
	for i := range s.outcomes {
		s.outcomes[i] = make([]histories.Outcome, most)
	}
	return s, s.admit()
}

// Run plays the given number of slots, or fewer if ctx ends.
func (s *Sim) Run(ctx context.Context, slots uint64) error {
	for slots > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		played := s.play(int(min(slots, BatchSlots)))
		slots -= uint64(played)
		if err := s.report(played); err != nil {
			return err
		}
		if err := s.admit(); err != nil {
			return err
		}
	}
	return nil
}

// play is the drivers' part. It stops early when users join or leave.
func (s *Sim) play(slots int) (played int) {
	radios, allowed := s.radios, s.allowed[:len(s.radios)]
	for ; played < slots && s.Channel.Present() == len(radios); played++ {
		for i := range radios {
			allowed[i] = radios[i].allowed(s.slot)
		}
		outcomes := s.outcomes[played][:len(radios)]
		s.Channel.Step(allowed, outcomes)
		for i := range radios {
			radios[i].gate.Record(s.slot, outcomes[i])
		}
		s.slot++
	}
	return played
}

// report is the daemon's part.
func (s *Sim) report(slots int) error {
	for i := range s.radios {
		r := &s.radios[i]
		for _, outcomes := range s.outcomes[:slots] {
			r.user.Observe(outcomes[i])
		}
		if err := r.renew(s.planner, s.slot); err != nil {
			return fmt.Errorf("user %d at slot %d: %w", i, s.slot, err)
		}
	}
	return nil
}

// admit matches the radios to the channel. One that comes back starts cold.
func (s *Sim) admit() error {
	s.radios = s.radios[:min(len(s.radios), s.Channel.Present())]
	for i := len(s.radios); i < s.Channel.Present(); i++ {
		s.radios = append(s.radios, radio{user: secondary.New(s.settings[i%len(s.settings)], s.seed())})
		if err := s.radios[i].start(s.planner, s.slot); err != nil {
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
