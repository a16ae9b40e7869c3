package policy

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
