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
	harm     harmCurve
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
	a := p.answer(r.question)
	plan := Plan{Solution: a.solution, Problem: r.question.Problem, Cause: r.Cause, serial: r.serial, harm: a.harm}
	if r.question.steered {
		plan.target = p.target(r.question)
	}
	return plan, a.err
}

// target is the load of a reference crowd. That of the user's own N̂ would not
// do: it is higher for a lower N̂, so the boldest user would grow bolder.
func (p *Planner) target(q question) float64 {
	// Only the paper model's floor on q can leave the larger crowd with no solution.
	for _, q.Users = range [...]int{32, 1} {
		if a := p.answer(q); a.err == nil {
			return float64(q.Users) * a.solution.Q
		}
	}
	return 0
}

func (p *Planner) answer(q question) answer {
	a, ok := p.cache.Get(q)
	if !ok {
		a = q.answer()
		p.cache.Add(q, a)
	}
	return a
}

func (q question) answer() answer {
	solution, err := q.solve()
	if err != nil {
		return answer{solution: policy.Solution{Protocol: policy.Protocol{Theta: 1, P1: q.P1, P2: q.P2}}, err: err}
	}
	return answer{solution: solution, harm: newHarmCurve(q.Problem, solution.Protocol)}
}

func (q question) solve() (policy.Solution, error) {
	if !q.fixed {
		return policy.Solve(q.Problem)
	}
	protocol := policy.Protocol{Q: q.q, R: q.r, Theta: q.Theta, P1: q.P1, P2: q.P2}
	metrics, err := policy.Evaluate(q.Model, q.Channel, protocol)
	return policy.Solution{Protocol: protocol, Metrics: metrics}, err
}
