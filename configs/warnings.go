package configs

import (
	"fmt"
	"math"
	"net"
	"net/netip"

	"slotgate/policy"
)

// maxWarnings bounds the log's share, and the solving, when many radios have sections.
const maxWarnings = 20

// Warnings lists what is allowed but probably not wanted, one line each. A radio is left
// out if it has the same settings as the top level or as a radio before it.
func (c Config) Warnings() []string {
	var warnings []string
	if c.blankFile != "" && c.origins[setting{key: "eta"}] == "" { // as a failed save leaves it
		warnings = append(warnings, fmt.Sprintf("%s is empty, so eta has its default of %g; "+
			"if that is meant, set eta in the file", c.blankFile, c.Eta))
	}
	if isExposed(c.MetricsListen) {
		warnings = append(warnings, fmt.Sprintf("metrics.listen = %q is open to other hosts, with no authentication; "+
			"give only the port to keep it on loopback", c.MetricsListen))
	}
	for radio, s := range c.distinct() {
		if len(warnings) >= maxWarnings {
			return append(warnings, "the remaining radios were not examined for warnings")
		}
		for _, w := range s.warnings() {
			if radio != "" {
				w = setting{radio: radio}.String() + ": " + w
			}
			warnings = append(warnings, w)
		}
	}
	return warnings
}

func isExposed(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil || host == "localhost" {
		return false
	}
	ip, err := netip.ParseAddr(host)
	return err != nil || !ip.IsLoopback()
}

func (s Settings) warnings() []string {
	var warnings []string
	if s.Users != Auto && s.InitialUsers != Auto {
		warnings = append(warnings, fmt.Sprintf(`initial_users has no effect while users = %d; set users = "auto" to use it`, s.Users))
	}
	problem, solution, err := s.Predict()
	if err != nil { // only in a Config that Load did not make
		return append(warnings, err.Error())
	}
	if s.Fixed && solution.Pc > s.Eta {
		return append(warnings, fmt.Sprintf("q = %g and r = %g give the primary a collision probability of %.3g%s, "+
			"which is above eta = %g; lower q, or remove both to have eta kept", s.Q, s.R, solution.Pc, s.assumptions(), s.Eta))
	}
	if kept, knee := costOfLimit(problem, solution); kept < 0.5 {
		return append(warnings, fmt.Sprintf("eta = %g costs most of the throughput: %.2g%% of it is left%s; "+
			"throughput grows in step with eta up to about eta = %.3g, which keeps 90%%", s.Eta, 100*kept, s.assumptions(), knee))
	}
	return warnings
}

// costOfLimit returns the share of the unlimited throughput that η leaves and, if that is
// under half, the η at which the loss all but stops.
func costOfLimit(problem policy.Problem, solution policy.Solution) (kept, knee float64) {
	if !solution.Binding {
		return 1, 0
	}
	problem.Eta = math.Nextafter(1, 0)
	free, err := policy.Solve(problem)
	if err != nil || solution.Cs >= free.Cs/2 {
		return 1, 0
	}
	if knee, err = policy.KneeEta(problem); err != nil {
		return 1, 0
	}
	return solution.Cs / free.Cs, knee
}
