package secondary

import (
	"cmp"
	"math"

	lru "github.com/hashicorp/golang-lru/v2"

	"slotgate/policy"
)

// Cause says why a policy was recomputed. The values appear in the journal.
type Cause string

// The causes.
const (
	CauseStart     Cause = "start"     // the user's first plan
	CauseSettings  Cause = "settings"  // its settings changed
	CauseUsers     Cause = "users"     // N̂ moved
	CausePrimary   Cause = "primary"   // what is known of the primary moved
	CauseTightened Cause = "tightened" // a declared value proved wrong, or the radio deaf
	CauseRelaxed   Cause = "relaxed"   // that is over
)

// Request asks a Planner for a plan. It holds no reference to its user.
type Request struct {
	Cause Cause

	inputs inputs
	serial uint64
}

// Plan answers a Request.
type Plan struct {
	Solution policy.Solution // its Q is the mean over all slots
	Problem  policy.Problem  // as solved, with the estimates filled in
	Access   Access
	Open     float64 // f, the share of slots in which the user may start
	Cause    Cause

	serial  uint64
	steered bool
	sharers float64 // the N̂ that q is for
	load    float64 // that N̂ steers to, or else that the plan expects
	harm    harmCurve
}

const cachedPlans = 8192

// Planner computes plans, away from the slot path. It is safe for concurrent
// use. Its cache holds only mathematics, so users learn nothing through it.
type Planner struct {
	cache *lru.Cache[inputs, answer]
}

type answer struct {
	solution policy.Solution
	open     float64
	harm     harmCurve
	err      error
}

// NewPlanner returns a planner with an empty cache.
func NewPlanner() *Planner {
	cache, _ := lru.New[inputs, answer](cachedPlans) // fails only for a size under 1
	return &Planner{cache}
}

// Plan answers a request. With an error comes a plan that never transmits:
// adopt it all the same.
func (p *Planner) Plan(r Request) (Plan, error) {
	in, a := r.inputs, p.answer(r.inputs)
	plan := Plan{
		Solution: a.solution, Problem: in.Problem, Access: in.access, Open: a.open, Cause: r.Cause,
		serial: r.serial, steered: in.steered, sharers: cmp.Or(in.sharers, float64(in.Users)), harm: a.harm,
	}
	plan.load = loadOf(plan.sharers, a.solution.Q)
	if in.steered && in.access == AccessPaper {
		plan.load = p.referenceLoad(in)
	}
	return plan, a.err
}

// referenceLoad is the load of a fixed number of users. That of the user's own N̂
// would not do: it is higher for a lower N̂, so the boldest user would grow bolder.
func (p *Planner) referenceLoad(in inputs) float64 {
	// Only the paper model's floor on q can leave the larger number with no solution.
	for _, in.Users = range [...]int{32, 1} {
		if a := p.answer(in); a.err == nil {
			return float64(in.Users) * a.solution.Q
		}
	}
	return 0
}

func (p *Planner) answer(in inputs) answer {
	a, ok := p.cache.Get(in)
	if ok {
		return a
	}
	if a = in.solve(); a.err != nil {
		a = answer{solution: policy.Solution{Protocol: policy.Protocol{Theta: 1, P1: in.P1, P2: in.P2}}, open: 1, err: a.err}
	}
	p.cache.Add(in, a)
	return a
}

// deafUsers is the fewest peers that a deaf user leaves room for, as it cannot count them.
const deafUsers = 32

func (in inputs) solve() (a answer) {
	protocol := policy.Protocol{Q: in.q, R: in.r, Theta: in.Theta, P1: in.P1, P2: in.P2}
	switch in.access {
	case AccessOpen, AccessOwnTurns:
		return in.solveOpenSlots()
	case AccessPaper:
		a.solution, a.err = policy.Solve(in.Problem)
	case AccessDeaf:
		// Users that are on the air for under η of all slots need no sensing.
		protocol.Q, protocol.R = in.Eta*in.Theta/float64(max(in.Users, deafUsers)), 0
		a.solution = policy.Solution{Protocol: protocol, Binding: true}
		a.solution.Metrics, a.err = policy.EvaluateBands(in.Channel, protocol, policy.Band{Share: 1, Q: protocol.Q})
	default:
		a.solution.Protocol = protocol
		a.solution.Metrics, a.err = policy.Evaluate(in.Model, in.Channel, protocol)
	}
	a.open, a.harm = 1, newHarmCurve(func(overload float64) (policy.Metrics, error) {
		channel, protocol := in.Channel, a.solution.Protocol
		channel.Users, protocol.Q = overloaded(float64(in.Users), protocol.Q, overload)
		return policy.Evaluate(in.Model, channel, protocol)
	})
	return a
}

// loadOf is −ln P(none of the users transmits).
func loadOf(users, q float64) float64 { return -users * math.Log1p(-min(q, 0.999)) }

// overloaded returns users and a q whose load is a multiple of that of the given ones.
func overloaded(users, q, overload float64) (int, float64) {
	wanted := users * overload
	whole := min(math.Ceil(wanted), policy.MaxUsers)
	return int(whole), -math.Expm1(math.Log1p(-q) * wanted / whole)
}

// harmCurve gives the logarithm of a plan's T_col at each of overloads.
type harmCurve [len(overloads)]float32

var overloads = [...]float64{1. / 1024, 1. / 8, 1. / 2, 1, 1.5, 2.5, 5, 12, 50, 1000}

func newHarmCurve(evaluate func(overload float64) (policy.Metrics, error)) (curve harmCurve) {
	for i, overload := range overloads {
		collisions := policy.MaxSlots // if the primary cannot keep up
		if metrics, err := evaluate(overload); err == nil {
			collisions = max(metrics.TCol, 1e-30)
		}
		curve[i] = float32(math.Log(collisions))
	}
	return curve
}

func (c *harmCurve) at(overload float64) float64 {
	overload = min(max(overload, overloads[0]), overloads[len(c)-1])
	i := 1
	for overloads[i] < overload {
		i++
	}
	part := math.Log(overload/overloads[i-1]) / math.Log(overloads[i]/overloads[i-1])
	return math.Exp(float64(c[i-1]) + part*float64(c[i]-c[i-1]))
}
