package testkit

import (
	"fmt"
	"testing"
	"time"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/nlbridge"
)

// Lockstep is a channel whose radios talk to a real daemon with no slot clock:
// a slot begins when all hold grants for it, so a busy machine changes nothing.
type Lockstep struct {
	*channel.Channel
	Slot     uint64 // the number of the next slot, which a test may move
	Outcomes []histories.Outcome

	t       testing.TB
	driver  *nlbridge.Driver
	radios  []*nlbridge.Radio
	allowed []bool
}

// NewLockstep prepares a channel with radios named step0, step1 and so on.
func NewLockstep(t testing.TB, runtimeDir string, config channel.Config) *Lockstep {
	t.Helper()
	ch, err := channel.New(config)
	if err != nil {
		t.Fatal(err)
	}
	l := &Lockstep{
		Channel: ch, t: t, driver: nlbridge.NewDriver(runtimeDir),
		Outcomes: make([]histories.Outcome, config.Radios()), allowed: make([]bool, config.Radios()),
	}
	t.Cleanup(l.Close)
	return l
}

// Close detaches the radios.
func (l *Lockstep) Close() { l.driver.Close() }

// Play plays slots, and returns the truth about the last.
func (l *Lockstep) Play(slots int) (last channel.Slot) {
	l.t.Helper()
	for range slots {
		l.join()
		for i, radio := range l.radios {
			l.allowed[i] = l.verdict(radio) == nlbridge.Transmit
		}
		last = l.Step(l.allowed, l.Outcomes)
		for i, radio := range l.radios {
			radio.Report(l.Slot, l.Outcomes[i])
		}
		l.Slot++
	}
	return last
}

// Flush sends the outcomes that the daemon has not yet been told.
func (l *Lockstep) Flush() { l.driver.Exchange() }

func (l *Lockstep) join() {
	for i := len(l.radios); i < l.Present(); i++ {
		radio, err := l.driver.Attach(nlbridge.RadioInfo{Name: fmt.Sprint("step", i), Slot: 10 * time.Microsecond, Lookahead: 32})
		if err != nil {
			l.t.Fatal(err)
		}
		l.radios = append(l.radios, radio)
	}
}

func (l *Lockstep) verdict(radio *nlbridge.Radio) nlbridge.Verdict {
	if verdict := radio.Decide(l.Slot); verdict != nlbridge.NoGrant {
		return verdict
	}
	for start := time.Now(); time.Since(start) < Patience; {
		l.driver.Exchange()
		l.driver.Wait(time.Millisecond)
		if verdict := radio.Decide(l.Slot); verdict != nlbridge.NoGrant {
			return verdict
		}
	}
	l.t.Fatalf("slot %d got no grant: %v", l.Slot, radio.Err())
	return nlbridge.NoGrant
}
