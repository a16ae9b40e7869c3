// Package learning passes the packages under histories/internal on to the rest
// of slotgate, which Go does not let import them. It is not for other programs,
// and may change in any release.
package learning

import "slotgate/histories/internal/estimate"

// SlotHash is the slot protocol's c(t), in [0, 1).
func SlotHash(slot uint64) float64 { return estimate.SlotHash(slot) }
