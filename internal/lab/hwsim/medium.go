package hwsim

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"slotgate/histories"
	"slotgate/internal/lab/channel"
	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/trace"
)

// air is mac80211_hwsim.
type air interface {
	Now() time.Duration
	Receive(timeout time.Duration) ([]transmission, error)
	// Deliver returns false if the radio is off, or on another channel.
	Deliver(radio frame.Addr, t transmission) bool
	Finish(t transmission, acked bool)
}

var (
	primaryAddress = frame.Addr{0x02, 'p', 'r', 'i', 'm', 0}
	// primaryFrame is an ordinary data frame between two stations of another network.
	primaryFrame = append(frame.AppendHeader(nil, frame.Addr{0x02, 'p', 'r', 'i', 'm', 1}, primaryAddress, primaryAddress, 0), "primary"...)
	// garbled stands in for a frame with a bad FCS, which hwsim cannot deliver.
	garbled = slices.Repeat([]byte{0x5b}, 2*frame.HeaderSize)
)

type medium struct {
	air      air
	slot     time.Duration
	mhz      uint32
	channel  *channel.Channel
	radios   radios
	classDir string
	trace    *trace.File
	result   Result
	first    uint64 // until this slot, the channel is still perfect

	waiting []transmission // in the slot that is open
	sending [maxRadios]bool
	seen    [maxRadios]histories.Outcome
}

// closing is when a slot's frames meet. Radios start in its first half, and need the answer before it ends.
func (m *medium) closing(slot uint64) time.Duration { return time.Duration(slot)*m.slot + m.slot*7/10 }

func (m *medium) slotAt(at time.Duration) uint64 { return uint64(at / m.slot) }

// play runs one slot, and returns the next that can still be played.
func (m *medium) play(slot uint64) (next uint64, err error) {
	if err := m.gather(slot); err != nil {
		return 0, err
	}
	if m.slotAt(m.air.Now()+m.slot/10) == slot {
		m.resolve(slot)
	} else {
		m.giveUp(slot)
	}
	now := m.air.Now()
	if next = m.slotAt(now); now > m.closing(next) || next == slot {
		next++
	}
	if next > slot+1 {
		m.result.Overruns += next - slot - 1
	}
	return next, nil
}

func (m *medium) gather(slot uint64) error {
	for {
		left := m.closing(slot) - m.air.Now()
		arrived, err := m.air.Receive(min(left, m.slot))
		for _, t := range arrived {
			m.sort(t, slot)
		}
		if left > 2*m.slot { // the clock was stepped back
			m.first = 0
			return err
		}
		if err != nil || left <= 0 {
			return err
		}
	}
}

func (m *medium) sort(t transmission, slot uint64) {
	user := m.radios.sender(t)
	if t.mhz != m.mhz || m.slotAt(t.at) < m.first {
		m.air.Finish(t, m.spread(t))
		return
	}
	m.result.Frames++
	if t.tries > 1 {
		m.result.Retriable++
	}
	if user < 0 || m.slotAt(t.at) < slot {
		m.result.LateFrames++
		m.record(m.slotAt(t.at), false, []transmission{t}, "late")
		m.air.Finish(t, false)
		return
	}
	m.sending[user], m.waiting = true, append(m.waiting, t)
}

func (m *medium) resolve(slot uint64) {
	holder := m.channel.Step(m.sending[:], m.seen[:]).Holder
	switch holder {
	case channel.Primary:
		m.spread(transmission{mpdu: primaryFrame, mhz: m.mhz})
	case channel.PrimaryCollision, channel.SecondaryCollision:
		m.spread(transmission{mpdu: garbled, mhz: m.mhz})
	}
	for _, t := range m.waiting {
		m.air.Finish(t, holder == channel.Secondary && m.spread(t))
	}
	note := ""
	if m.slotAt(m.air.Now()) != slot {
		note = "overrun"
		m.result.Overruns++
	}
	m.record(slot, holder == channel.Primary || holder == channel.PrimaryCollision, m.waiting, note)
	m.clear()
}

// giveUp drops a slot that the medium overslept: its frames fail, and the primary waits.
func (m *medium) giveUp(slot uint64) {
	m.result.Overruns++
	m.record(slot, false, m.waiting, "overrun")
	m.failWaiting()
}

func (m *medium) failWaiting() {
	for _, t := range m.waiting {
		m.air.Finish(t, false)
	}
	m.clear()
}

func (m *medium) clear() { m.waiting, m.sending = m.waiting[:0], [maxRadios]bool{} }

// spread gives a frame to each radio that is not itself sending, and says whether its addressee got it.
func (m *medium) spread(t transmission) (acked bool) {
	to, _, _ := frame.Addresses(t.mpdu)
	for user, r := range m.radios {
		deaf := r.id == t.radio || m.sending[user] && t.mhz == m.mhz
		if !deaf && m.air.Deliver(r.id, t) && r.station == to {
			acked = true
		}
	}
	return acked
}

func (m *medium) record(slot uint64, primary bool, frames []transmission, note string) {
	if m.trace == nil {
		return
	}
	senders := make([]string, len(frames))
	for i, t := range frames {
		_, from, _ := frame.Addresses(t.mpdu)
		senders[i] = from.String()
	}
	m.trace.Add(slot, strconv.FormatBool(primary), strings.Join(senders, " "), note)
}
