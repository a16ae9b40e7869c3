package estimate

// Users agree, by a hash of the slot's number, on where they may start after an idle slot.
const (
	// MaxOpen is the largest share of slots that may be open. In the rest all users listen.
	MaxOpen = 7. / 8
	// LightOpen is the share of slots, the first to be opened, that carry LightLoad.
	LightOpen = 1. / 4

	// The load is the mean number of users that start in an open slot. It depends
	// on the slot and not on the user, so that users with different budgets agree on N̂.
	LightLoad = 0.4  // wastes little of a small budget on collisions
	FullLoad  = 1.15 // gives the most successes
)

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
