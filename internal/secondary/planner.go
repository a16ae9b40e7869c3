package secondary

import (
	lru "github.com/hashicorp/golang-lru/v2"

	"slotgate/policy"
)

const cachedPlans = 8192

// Planner computes plans, away from the slot path. It is safe for concurrent
// use. Its cache holds only mathematics, so users learn nothing through it.
type Planner struct {
	cache *lru.Cache[question, answer]
}

type answer struct {
	solution policy.Solution
	err      error
}

// NewPlanner returns a planner with an empty cache.
func NewPlanner() *Planner {
	cache, _ := lru.New[question, answer](cachedPlans) // fails only for a size under 1
	return &Planner{cache}
}

// Plan answers a request. With an error comes a plan that never transmits:
// adopt it all the same.
func (p *Planner) Plan(r Request) (Plan, error) {
	a, ok := p.cache.Get(r.question)
	if !ok {
		a = r.question.answer()
		p.cache.Add(r.question, a)
	}
	return Plan{Solution: a.solution, Problem: r.question.Problem, Cause: r.Cause, serial: r.serial}, a.err
}

func (q question) answer() answer {
	solution, err := q.solve()
	if err != nil {
		solution = policy.Solution{Protocol: policy.Protocol{Theta: 1, P1: q.P1, P2: q.P2}}
	}
	return answer{solution, err}
}

func (q question) solve() (policy.Solution, error) {
	if !q.fixed {
		return policy.Solve(q.Problem)
	}
	protocol := policy.Protocol{Q: q.q, R: q.r, Theta: q.Theta, P1: q.P1, P2: q.P2}
	metrics, err := policy.Evaluate(q.Model, q.Channel, protocol)
	return policy.Solution{Protocol: protocol, Metrics: metrics}, err
}
