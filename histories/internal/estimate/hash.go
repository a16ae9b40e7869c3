// Package estimate works out the primary's traffic and the number of users from
// one user's outcomes. It is pure state: no clock, no I/O and no randomness.
// docs/estimation.md has the reasons.
package estimate

// Golden is the increment of SplitMix64.
const Golden = 0x9e3779b97f4a7c15

// SlotHash is the protocol's c(t), in [0, 1).
func SlotHash(slot uint64) float64 { return float64(Mix(slot*Golden+Golden)>>11) / (1 << 53) }

// Mix is the finaliser of SplitMix64.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
