package secondary

import "encoding/binary"

// draws gives each slot number one uniform draw. Being a keyed hash, it needs
// no storage to give overlapping grants the same answer, wherever the numbers jump.
type draws struct{ inner, outer uint64 }

func newDraws(seed [32]byte) draws {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(seed[8*i:]) }
	inner := mix(word(0) + mix(word(1)+mix(word(2)+mix(word(3)+golden))))
	return draws{inner, mix(word(3) + mix(word(2)+mix(word(1)+mix(word(0)+inner))))}
}

const (
	golden   = 0x9e3779b97f4a7c15
	drawBits = 53
)

// at returns the slot's draw, below 1<<drawBits.
func (d draws) at(slot uint64) uint64 {
	return mix(mix(slot*golden+d.inner)^d.outer) >> (64 - drawBits)
}

// threshold returns the bound that a draw stays under with probability p.
func threshold(p float64) uint64 {
	if p > 0 {
		return uint64(min(p, 1) * (1 << drawBits))
	}
	return 0
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
