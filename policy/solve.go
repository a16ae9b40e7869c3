package policy

import (
	"cmp"
	"fmt"
)

// Solve returns the protocol with the highest C_s whose P_c is at most Eta.
// Its metrics are those that [Evaluate] gives, and never exceed the limit.
//
// It assumes no model: a Problem with no Model is refused. Ask for [Exact],
// as the daemon does by default, unless you compare with the paper.
func Solve(problem Problem) (Solution, error) {
	s := problem.setting()
	return solve(&s, problem.Eta)
}

func (p Problem) setting() setting {
	return newSetting(p.Model, p.Channel, Protocol{Theta: p.Theta, P1: p.P1, P2: p.P2})
}

func solve(s *setting, eta float64) (Solution, error) {
	if err := cmp.Or(s.check(), checkEta(eta)); err != nil {
		return Solution{}, err
	}
	gamma := Gamma(eta, s.TPac)
	search := newSearch(s, gamma)
	best := search.run()
	// The search stops just inside the limit. Should rounding carry it over, back off.
	for backOff := rootTolerance; best.feasible() && backOff < 1; backOff *= 4 {
		if m, stable := s.metrics(best.q, best.r); stable && m.Pc <= eta && m.TCol <= gamma {
			protocol := s.Protocol
			protocol.Q, protocol.R = best.q, best.r
			return Solution{Protocol: protocol, Metrics: m, Binding: best.binding && gamma < s.room()}, nil
		}
		best.q = search.clamp(best.q * (1 - backOff))
	}
	return Solution{}, noSolution(s, eta)
}

func noSolution(s *setting, eta float64) error {
	if s.model != Paper {
		return fmt.Errorf("no protocol meets eta = %g with theta = %g: q would be too small to compute; raise eta or theta", eta, s.Theta)
	}
	gentlest, stable := s.metrics(paperMargin, paperMargin)
	if !stable {
		return fmt.Errorf("no protocol lets the primary keep up: the paper model's lowest q and r (%g) cause %.3g collisions a burst, and t_int − t_pac is only %g; raise t_int, or use the exact model",
			paperMargin, gentlest.TCol, s.gap())
	}
	return fmt.Errorf("no protocol meets eta = %g: the paper model's lowest q and r (%g) give P_c = %.3g; raise eta, or use the exact model, which has no floor on q",
		eta, paperMargin, gentlest.Pc)
}

// Gamma turns a limit on P_c into the same limit on T_col.
func Gamma(eta, tPac float64) float64 { return eta / (1 - eta) * tPac }

// Eta turns a limit on T_col into the same limit on P_c.
func Eta(gamma, tPac float64) float64 { return gamma / (tPac + gamma) }

// KneeEta returns the η below which C_s falls about in step with η, whatever
// problem.Eta is. It is the lowest η that keeps 90% of the unlimited C_s.
func KneeEta(problem Problem) (float64, error) {
	const kept = 0.9
	problem.Eta = 1 - 1e-15
	unlimited, err := Solve(problem)
	if err != nil {
		return 0, err
	}
	surplus := func(eta float64) float64 {
		problem.Eta = eta
		solution, err := Solve(problem)
		if err != nil {
			return -kept // no protocol, no throughput
		}
		return solution.Cs/unlimited.Cs - kept
	}
	return findRoot(surplus, sample{0, -kept}, sample{unlimited.Pc, 1 - kept}, 1e-6), nil
}
