package secondary

import (
	"math"

	"slotgate/internal/estimate"
	"slotgate/policy"
)

// Cause says why a policy was recomputed. The values appear in the journal.
type Cause string

// The causes.
const (
	CauseStart     Cause = "start"     // the user's first plan
	CauseSettings  Cause = "settings"  // its settings changed
	CauseUsers     Cause = "users"     // N̂ moved
	CausePrimary   Cause = "primary"   // the estimate of T_pac or T_int moved
	CauseTightened Cause = "tightened" // the live P_c passed η
	CauseRelaxed   Cause = "relaxed"   // the live P_c has room under η again
)

// Request asks a Planner for a plan. It holds no reference to its user.
type Request struct {
	Cause Cause

	question question
	serial   uint64
}

// question is all that a plan depends on, and so the key of the cache.
type question struct {
	policy.Problem
	steered bool // N is estimated by steering the load
	fixed   bool // evaluate (q, r) instead of optimising
	q, r    float64
}

// Plan answers a Request.
type Plan struct {
	Solution policy.Solution
	Problem  policy.Problem // as solved, with the estimates filled in
	Cause    Cause

	serial uint64
	target float64 // the load that the plan aims at, whatever N̂ is
	harm   harmCurve
}

func (p *Plan) forEstimator(s Settings) estimate.Policy {
	followed := estimate.Policy{Load: loadOf(p.Problem.Users, p.Solution.Q), Retry: p.Solution.R}
	if s.Users == auto && !s.Fixed {
		followed.Target = p.target
	}
	return followed
}

// loadOf is −ln P(none of the users transmits).
func loadOf(users int, q float64) float64 { return -float64(users) * math.Log1p(-min(q, 0.999)) }
