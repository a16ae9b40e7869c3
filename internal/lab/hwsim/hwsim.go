// Package hwsim is a slotted collision medium, with a primary, for the kernel's
// simulated Wi-Fi radios (mac80211_hwsim). It counts the ground truth.
package hwsim

import (
	"context"
	"errors"
	"fmt"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/trace"
)

const (
	minSlot, maxSlot = time.Millisecond, time.Second
	maxOnset         = 0.7

	// Beacons is a primary that sends for T_pac slots in every T_int, neither of which need be whole, and never repeats.
	Beacons channel.Pattern = "beacons"
)

// Options describe the medium.
type Options struct {
	Slot     time.Duration
	Channel  int // frames on other channels always get through
	Traffic  channel.Traffic
	Onset    float64 // the share of its first slot that passes before a burst starts
	Seed     uint64
	Duration time.Duration // 0 runs until the context ends
	Trace    string        // a CSV file of slots, or ""

	Progress func(Result) // called at the start, and then each second
}

// Result is the ground truth.
type Result struct {
	channel.Result
	Senders    int    `json:"senders"`     // radios that transmitted
	Frames     uint64 `json:"frames"`      // on the medium's channel
	Retriable  uint64 `json:"retriable"`   // frames that a card would have tried more than once
	LateFrames uint64 `json:"late_frames"` // were still on the air when their slot ended
	Overruns   uint64 `json:"overruns"`    // slots that the medium itself was too late for

	Frequencies map[uint32]uint64 `json:"frequencies"` // all frames, by MHz
}

// Run is the medium of this network namespace's simulated radios, wherever they have been moved since.
func Run(ctx context.Context, o Options) (result Result, err error) {
	m, err := newMedium(o)
	if err != nil {
		return result, err
	}
	k, err := claim()
	if err != nil {
		return result, err
	}
	defer k.conn.Close()
	if m.trace, err = trace.Create(o.Trace, "primary", "senders", "note", "frames"); err != nil {
		return result, err
	}
	m.air = k
	err = m.run(ctx, o)
	return m.summary(), errors.Join(err, m.trace.Close())
}

func newMedium(o Options) (*medium, error) {
	mhz, err := card.Frequency(o.Channel)
	switch {
	case err != nil:
		return nil, err
	case o.Slot < minSlot || o.Slot > maxSlot:
		return nil, fmt.Errorf("--slot is %v; give the radios' slot, from %v to %v", o.Slot, minSlot, maxSlot)
	case o.Duration < 0 || o.Duration > 0 && o.Duration < o.Slot:
		return nil, fmt.Errorf("--duration is %v; give one slot or more, or 0 to run until interrupted", o.Duration)
	case !(o.Onset >= 0 && o.Onset <= maxOnset):
		return nil, fmt.Errorf("--onset is %v; give a share of the slot from 0 to %v", o.Onset, maxOnset)
	}
	if o.Traffic, err = withBeacons(o.Traffic); err != nil {
		return nil, err
	}
	ch, err := channel.New(channel.Config{Users: maxRadios, Traffic: o.Traffic, Seed: o.Seed})
	return &medium{
		slot: o.Slot, onset: time.Duration(o.Onset * float64(o.Slot)), mhz: uint32(mhz), channel: ch, classDir: classDir,
		result: Result{Frequencies: map[uint32]uint64{}},
	}, err
}

func withBeacons(t channel.Traffic) (channel.Traffic, error) {
	const shortest, longest = 0.001, 1e9
	switch {
	case t.Pattern != Beacons:
		return t, nil
	case !(t.TPac >= shortest && t.TInt >= t.TPac+1 && t.TInt <= longest):
		return t, fmt.Errorf("beacons last --t-pac slots (%v) in every --t-int (%v); give %v or more, and a period at least a slot longer, such as 0.02 and 5.12",
			t.TPac, t.TInt, shortest)
	}
	return channel.Traffic{Bursts: channel.Clocks{{Period: t.TInt, Length: t.TPac}}}, nil
}

func (m *medium) run(ctx context.Context, o Options) (err error) {
	defer m.failAll()
	slots, perSecond := int64(o.Duration/m.slot), int64(time.Second/m.slot)
	next := m.slotAt(m.air.Now()) + 1
	for played := int64(0); err == nil && ctx.Err() == nil && (slots == 0 || played < slots); played++ {
		if played%perSecond == 0 {
			m.radios.scan(m.classDir)
			if o.Progress != nil {
				o.Progress(m.summary())
			}
		}
		next, err = m.play(next)
	}
	return err
}

// summary gives fairness among the radios that sent, not among the channel's empty places.
func (m *medium) summary() Result {
	r := m.result
	r.Result = m.channel.Result()
	var sum, squares float64
	for user, radio := range m.radios {
		if radio.sent {
			r.Senders++
			sum, squares = sum+r.Shares[user], squares+r.Shares[user]*r.Shares[user]
		}
	}
	if sum > 0 {
		r.Jain = sum * sum / (float64(r.Senders) * squares)
	}
	return r
}
