package testkit

import (
	"strconv"
	"testing"
	"time"

	"golang.org/x/time/rate"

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

	// Radio is what each radio attaches with, its number added to the name. Change it before Play,
	// or between two for the radios that join later. At first it is a driver of the first release.
	Radio  nlbridge.RadioInfo
	OnSlot func(channel.Slot) // if set, it is told the truth about each slot

	t       testing.TB
	driver  *nlbridge.Driver
	radios  []*nlbridge.Radio
	allowed []bool
	pace    *rate.Limiter
	paced   uint64 // slots played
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
		Radio:    nlbridge.RadioInfo{Name: "step", Slot: 10 * time.Microsecond, Lookahead: 32},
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
		l.keepPace()
		for i, radio := range l.radios {
			l.allowed[i] = l.verdict(radio) == nlbridge.Transmit
		}
		last = l.Step(l.allowed, l.Outcomes)
		for i, radio := range l.radios {
			radio.ReportSource(l.Slot, l.Outcomes[i], l.OwnNetwork(i))
		}
		if l.OnSlot != nil {
			l.OnSlot(last)
		}
		l.Slot++
	}
	return last
}

// Flush sends the outcomes that the daemon has not yet been told.
func (l *Lockstep) Flush() { l.driver.Exchange() }

// keepPace stays at half the daemon's limit on reports, past which it would detach the
// radios and spoil a replay. Only a Radio.Slot longer than the default makes it wait.
func (l *Lockstep) keepPace() {
	if l.pace == nil {
		limit := 2000 + 4*int(time.Second/l.Radio.Slot)
		l.pace = rate.NewLimiter(rate.Limit(limit/2), limit/4)
	}
	if l.paced++; l.paced%uint64(l.Radio.Lookahead) == 0 {
		for !l.pace.Allow() { // unlike Reserve, it does not allocate
			time.Sleep(time.Millisecond)
		}
	}
}

func (l *Lockstep) join() {
	for i := len(l.radios); i < l.Present(); i++ {
		info := l.Radio
		info.Name += strconv.Itoa(i)
		radio, err := l.driver.Attach(info)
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
		if radio.Decide(l.Slot) == nlbridge.NoGrant { // Exchange may have taken it, and then no message would end the wait
			l.driver.Wait(10 * time.Millisecond)
		}
		if verdict := radio.Decide(l.Slot); verdict != nlbridge.NoGrant {
			return verdict
		}
	}
	l.t.Fatalf("slot %d got no grant: %v", l.Slot, radio.Err())
	return nlbridge.NoGrant
}
