package hwsim

import (
	"math"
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

const never = time.Duration(math.MaxInt64)

// medium plays each frame for its airtime, and counts by slots: one in which two
// were on the air is a collision, even if their frames missed each other.
type medium struct {
	air      air
	slot     time.Duration
	onset    time.Duration // how far into its first slot a burst starts
	mhz      uint32
	channel  *channel.Channel
	radios   radios
	classDir string
	trace    *trace.File
	result   Result

	open    slotRecord
	onAir   []flight
	pending []transmission // came after the open slot's end
	seen    [maxRadios]histories.Outcome
}

// slotRecord is what is known of the slot being played.
type slotRecord struct {
	number       uint64
	start, end   time.Duration
	primaryFrom  time.Duration // never, in a vacant slot
	primaryHeard time.Duration // when its frame reaches the radios; never, once it has
	sending      [maxRadios]bool
	frames       int
	note         string
}

func (m *medium) slotAt(at time.Duration) uint64 { return uint64(at / m.slot) }

// play runs one slot, and returns the next that can still be played.
func (m *medium) play(slot uint64) (next uint64, err error) {
	m.begin(slot)
	now := m.air.Now()
	for ; err == nil && now < m.open.end; now = m.air.Now() {
		if now < m.open.start-m.slot { // the clock was stepped back
			m.failAll()
			return m.slotAt(now) + 1, nil
		}
		m.launchPending()
		if due := m.nextEvent(); due <= now {
			m.advance(now)
		} else {
			var arrived []transmission
			arrived, err = m.air.Receive(due - now)
			m.pending = append(m.pending, arrived...)
		}
	}
	m.launchPending()
	m.advance(m.open.end)
	m.finish(now)
	next = max(slot+1, m.slotAt(now))
	m.result.Overruns += next - slot - 1
	return next, err
}

func (m *medium) begin(slot uint64) {
	start, midBurst := time.Duration(slot)*m.slot, m.open.end > 0 && m.open.primaryFrom != never
	m.open = slotRecord{number: slot, start: start, end: start + m.slot, primaryFrom: never, primaryHeard: never}
	if m.channel.PrimaryOn() {
		if m.open.primaryFrom, m.open.primaryHeard = start, start+m.slot*8/10; !midBurst {
			m.open.primaryFrom += m.onset
		}
	}
	for i := range m.onAir {
		m.occupy(&m.onAir[i])
	}
}

func (m *medium) launchPending() {
	for len(m.pending) > 0 && m.pending[0].at < m.open.end {
		m.launch(m.pending[0])
		m.pending = m.pending[1:]
	}
}

func (m *medium) nextEvent() time.Duration {
	due := min(m.open.end, m.open.primaryHeard)
	for _, f := range m.onAir {
		due = min(due, f.end)
	}
	return due
}

// advance ends all that has ended by now.
func (m *medium) advance(now time.Duration) {
	for i := 0; i < len(m.onAir); {
		if f := m.onAir[i]; f.end <= now {
			m.onAir = slices.Delete(m.onAir, i, i+1)
			m.land(f)
		} else {
			i++
		}
	}
	if m.open.primaryHeard <= now {
		m.open.primaryHeard = never
		m.spread(transmission{mpdu: primaryFrame, mhz: m.mhz, rate: lowestOFDM(m.mhz)})
	}
}

func (m *medium) finish(now time.Duration) {
	m.channel.Step(m.open.sending[:], m.seen[:])
	if now > m.open.end+m.slot/10 {
		m.result.Overruns++
		m.open.note = "overrun"
	}
	if m.trace == nil {
		return
	}
	var senders []string
	for user, r := range m.radios {
		if m.open.sending[user] {
			senders = append(senders, r.station.String())
		}
	}
	m.trace.Add(m.open.number, strconv.FormatBool(m.open.primaryFrom != never), strings.Join(senders, " "), m.open.note, strconv.Itoa(m.open.frames))
}
