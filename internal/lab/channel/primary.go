package channel

import (
	"math"
	"math/rand/v2"
)

const (
	paretoShape = 1.5
	// repayBursts spreads a burst's collisions over so many off periods that
	// each is all but independent of the burst before it.
	repayBursts = 32
)

// primary is the channel's owner. Collisions lengthen its bursts, and it takes
// those slots back from later off periods, so T_int holds whatever the secondaries do.
type primary struct {
	Traffic
	random  *rand.Rand
	packets uint64  // left in this burst
	off     uint64  // slots left in this off period
	debt    float64 // collisions not yet taken back

	packetCarry, offCarry float64 // fractions that a periodic primary carries over

	next   func() (gap, length uint64) // from Bursts, or nil
	coming uint64                      // the length that next gave
}

func (p *primary) setTraffic(t Traffic) {
	p.Traffic, p.debt, p.next = t, 0, nil
	if t.Bursts != nil {
		p.next = t.Bursts.Play(p.random)
	}
	if p.packets == 0 {
		p.rest()
	}
}

func (p *primary) on() bool { return p.packets > 0 }

// step ends a slot in which a secondary did or did not transmit.
func (p *primary) step(contested bool) {
	switch {
	case !p.on():
		if p.off--; p.off == 0 {
			p.arrive()
		}
	case contested && p.next == nil:
		p.debt++
	default:
		if p.packets--; p.packets == 0 {
			p.rest()
		}
	}
}

func (p *primary) arrive() {
	if p.packets = p.coming; p.next == nil {
		p.packets = p.length(p.TPac, &p.packetCarry)
	}
}

func (p *primary) rest() {
	if p.next != nil {
		if p.off, p.coming = p.next(); p.off == 0 {
			p.arrive()
		}
		return
	}
	if p.Pattern == Absent {
		p.off = math.MaxUint64
		return
	}
	repaid := p.debt
	if p.Pattern != Periodic {
		repaid /= repayBursts
	}
	repaid = min(repaid, p.TInt-p.TPac-1)
	p.debt -= repaid
	p.off = p.length(p.TInt-p.TPac-repaid, &p.offCarry)
}

// length draws a whole number, at least 1, with the given mean.
func (p *primary) length(mean float64, carry *float64) uint64 {
	var extra float64
	switch u := 1 - p.random.Float64(); {
	case mean <= 1:
	case p.Pattern == Periodic:
		extra, *carry = math.Modf(mean - 1 + *carry)
	case p.Pattern == HeavyTailed:
		extra = (mean-1)*(1-1/paretoShape)*math.Pow(u, -1/paretoShape) + p.random.Float64()
	default:
		extra = math.Log(u) / math.Log1p(-1/mean)
	}
	return 1 + uint64(min(extra, 1000*longestPeriod))
}
