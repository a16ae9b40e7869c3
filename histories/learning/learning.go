// Package learning passes the packages under histories/internal on to the rest
// of slotgate, which Go does not let import them. It is not for other programs,
// and may change in any release.
package learning

import "slotgate/histories/internal/estimate"

// The estimator's types, which package estimate explains.
type (
	// Estimator holds all that one user has learned.
	Estimator = estimate.Estimator
	// Setup is what the user has been told.
	Setup = estimate.Setup
	// Policy is what the estimator needs of the plan in force.
	Policy = estimate.Policy
	// Primary is what is known of the primary's traffic.
	Primary = estimate.Primary
	// Interval is an estimate and its range.
	Interval = estimate.Interval
	// Saved is what a warm start needs.
	Saved = estimate.Saved
	// SavedV1 is the same from version 1 of the state file.
	SavedV1 = estimate.SavedV1
)

// The constants of open slots, and the first guess of N.
const (
	MaxOpen    = estimate.MaxOpen
	LightOpen  = estimate.LightOpen
	LightLoad  = estimate.LightLoad
	FullLoad   = estimate.FullLoad
	PriorUsers = estimate.PriorUsers
	Golden     = estimate.Golden
)

// NewEstimator returns an estimator that starts from a guess of N.
func NewEstimator(setup Setup, users float64) Estimator { return estimate.New(setup, users) }

// SlotHash is the slot protocol's c(t), in [0, 1).
func SlotHash(slot uint64) float64 { return estimate.SlotHash(slot) }

// Mix is the finaliser of SplitMix64.
func Mix(x uint64) uint64 { return estimate.Mix(x) }
