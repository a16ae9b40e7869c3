package emulator

import (
	"context"
	"time"

	"slotgate/histories"
	"slotgate/internal/base/slotclock"
	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/recording"
	"slotgate/nlbridge"
)

// Result is the ground truth of a run.
type Result struct {
	channel.Result
	RadioSlots uint64 `json:"radio_slots"`
	Late       uint64 `json:"late"`     // radio-slots that had no grant
	Overruns   uint64 `json:"overruns"` // slots of time that the emulator itself overslept, and did not play
	Lookahead  int    `json:"lookahead"`

	Recording *recording.Counts `json:"recording,omitempty"`
}

// LateShare is the share of radio-slots that had no grant.
func (r Result) LateShare() float64 { return float64(r.Late) / float64(max(r.RadioSlots, 1)) }

// Played is the truth about one slot. Its slices hold until the next.
type Played struct {
	channel.Slot
	Number   uint64
	Began    time.Duration // on CLOCK_MONOTONIC
	Verdicts []nlbridge.Verdict
	Outcomes []histories.Outcome
}

// Emulator plays one run. Its methods are for the goroutine that runs it.
type Emulator struct {
	config    Config
	channel   *channel.Channel
	fleet     fleet
	clock     *clock
	recording *recording.Counts

	allowed          []bool
	played           Played
	radioSlots, late uint64
}

// New checks the configuration and prepares the channel.
func New(config Config) (*Emulator, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config = config.withDefaults()
	ch, err := channel.New(config.Channel)
	if err != nil {
		return nil, err
	}
	most := config.Channel.Radios()
	e := &Emulator{
		config: config, channel: ch, fleet: fleet{config: config}, clock: &clock{}, allowed: make([]bool, most),
		played: Played{Verdicts: make([]nlbridge.Verdict, 0, most), Outcomes: make([]histories.Outcome, 0, most)},
	}
	if config.Recording != nil {
		e.recording = new(config.Recording.Counts())
	}
	return e, nil
}

// Run plays slots until the duration has passed or ctx ends, and calls each
// observer, which must be quick, after every slot. It fails if the radios
// cannot attach at first; after that it rides out the daemon's absence.
func (e *Emulator) Run(ctx context.Context, observers ...func(*Played)) error {
	if err := e.fleet.resize(e.channel.Present()); err != nil {
		return err
	}
	if err := e.fleet.awaitAttachment(ctx); err != nil {
		return err
	}
	defer slotclock.Sharpen()()
	e.clock = newClock(e.config.Slot, e.config.Lookahead)
	for slot := uint64(0); !e.over(slot); slot++ {
		began := e.clock.tick(ctx.Done())
		if ctx.Err() != nil {
			break
		}
		if err := e.play(slot, began); err != nil {
			return err
		}
		for _, observe := range observers {
			observe(&e.played)
		}
	}
	return nil
}

func (e *Emulator) over(slot uint64) bool {
	c := &e.config
	return c.Duration > 0 && e.clock.elapsed() >= c.Duration || c.Slots > 0 && slot >= c.Slots
}

// play begins a slot. As on the air, the last slot's outcome is known only now.
func (e *Emulator) play(slot uint64, began time.Duration) error {
	p := &e.played
	for i, outcome := range p.Outcomes {
		e.fleet.radios[i].ReportSource(slot-1, outcome, e.channel.OwnNetwork(i))
	}
	present := e.channel.Present()
	if err := e.fleet.resize(present); err != nil {
		return err
	}
	e.fleet.exchange()
	if e.config.Lookahead == 1 {
		e.fleet.awaitGrants(slot, began+e.config.Slot/2)
	}

	p.Number, p.Began, p.Verdicts, p.Outcomes = slot, began, p.Verdicts[:present], p.Outcomes[:present]
	for i, radio := range e.fleet.radios {
		p.Verdicts[i] = radio.Decide(slot)
		e.allowed[i] = p.Verdicts[i] == nlbridge.Transmit
		if p.Verdicts[i] == nlbridge.NoGrant {
			e.late++
		}
	}
	e.radioSlots += uint64(present)
	p.Slot = e.channel.Step(e.allowed, p.Outcomes)
	return nil
}

// Result sums up the slots so far.
func (e *Emulator) Result() Result {
	return Result{
		Result: e.channel.Result(), RadioSlots: e.radioSlots, Late: e.late,
		Overruns: e.clock.overruns, Lookahead: e.config.Lookahead, Recording: e.recording,
	}
}

// Close detaches the radios.
func (e *Emulator) Close() { e.fleet.close() }
