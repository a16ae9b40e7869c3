package hwsim

import (
	"slices"
	"time"

	"slotgate/internal/wifi/frame"
)

// contention is AIFS and the mean back-off. A card counts it down after each frame, whether or not another waits.
const contention = 110 * time.Microsecond

var (
	primaryAddress = frame.Addr{0x02, 'p', 'r', 'i', 'm', 0}
	// primaryFrame is an ordinary data frame between two stations of another network.
	primaryFrame = append(frame.AppendHeader(nil, frame.Addr{0x02, 'p', 'r', 'i', 'm', 1}, primaryAddress, primaryAddress, 0), "primary"...)
	// garbled stands in for a frame with a bad FCS, which hwsim cannot deliver.
	garbled = slices.Repeat([]byte{0x5b}, 2*frame.HeaderSize)
)

// flight is a frame on the air, from its preamble to its ACK. Nobody senses the carrier.
type flight struct {
	transmission
	user       int
	start, end time.Duration
	spoiled    bool
}

// lowestOFDM is the index of 6 Mb/s in hwsim's table of rates, which at 2.4 GHz begins with those of 802.11b.
func lowestOFDM(mhz uint32) byte {
	if mhz < 3000 {
		return 4
	}
	return 0
}

func (t transmission) airtime() time.Duration {
	const fcsSize = 4
	rate := frame.Rates[min(max(int(t.rate)-int(lowestOFDM(t.mhz)), 0), len(frame.Rates)-1)]
	return rate.OnAir(len(t.mpdu)+fcsSize) + frame.AckTime
}

// launch puts a frame on the air, behind any of its own radio. Until the first slot, and on other channels, all get through at once.
func (m *medium) launch(t transmission) {
	user := m.radios.sender(t)
	m.result.Frequencies[t.mhz]++
	if t.mhz != m.mhz || t.at < m.open.start || user < 0 {
		m.air.Finish(t, user >= 0 && m.spread(t))
		return
	}
	f := flight{transmission: t, user: user, start: max(t.at, m.radios[user].ready)}
	f.end = f.start + t.airtime()
	m.radios[user].ready = f.end + contention
	for i, other := range m.onAir {
		if other.start < f.end && f.start < other.end {
			m.onAir[i].spoiled, f.spoiled = true, true
		}
	}
	m.count(f)
	m.occupy(&f)
	m.onAir = append(m.onAir, f)
}

func (m *medium) count(f flight) {
	m.open.frames++
	m.result.Frames++
	if f.tries > 1 {
		m.result.Retriable++
	}
	if f.end > m.open.end {
		m.result.LateFrames++
		m.open.note = "late"
	}
}

func (m *medium) occupy(f *flight) {
	m.open.sending[f.user] = true
	f.spoiled = f.spoiled || f.end > m.open.primaryFrom
}

func (m *medium) land(f flight) {
	heard := f.transmission
	if f.spoiled {
		heard.mpdu = garbled
	}
	m.air.Finish(f.transmission, m.spread(heard) && !f.spoiled)
}

func (m *medium) failAll() {
	for _, f := range m.onAir {
		m.air.Finish(f.transmission, false)
	}
	for _, t := range m.pending {
		m.air.Finish(t, false)
	}
	m.onAir, m.pending = nil, nil
	for user := range m.radios {
		m.radios[user].ready = 0
	}
}

// spread gives a frame to each radio that is not itself sending, and says whether its addressee got it.
func (m *medium) spread(t transmission) (acked bool) {
	to, _, _ := frame.Addresses(t.mpdu)
	for user, r := range m.radios {
		deaf := r.id == t.radio || t.mhz == m.mhz && slices.ContainsFunc(m.onAir, func(f flight) bool { return f.user == user })
		if !deaf && m.air.Deliver(r.id, t) && r.station == to {
			acked = true
		}
	}
	return acked
}
