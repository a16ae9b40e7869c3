package configs

import (
	"fmt"
	"math"
	"net"
	"net/netip"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"slotgate/policy"
)

// maxWarnings bounds the log's share, and the solving, when many radios have sections.
const maxWarnings = 20

// Warnings lists what is allowed but probably not wanted, one line each. A radio is left
// out if it has the same settings as the top level or as a radio before it.
func (c Config) Warnings() []string {
	warnings := c.fileWarnings()
	if !groupExists(c.Group) && c.Group != DefaultGroup {
		warnings = append(warnings, fmt.Sprintf("there is no group %q, so nobody may attach as its member; "+
			"create it, or correct the key group", c.Group))
	}
	if isExposed(c.MetricsListen) {
		warnings = append(warnings, fmt.Sprintf("metrics.listen = %q is open to other hosts, with no authentication; "+
			"give only the port to keep it on loopback", c.MetricsListen))
	}
	for radio, s := range c.distinct() {
		if len(warnings) >= maxWarnings {
			return append(warnings, "the remaining radios were not examined for warnings")
		}
		for _, w := range append(c.percentWarning(radio), s.warnings()...) {
			if radio != "" {
				w = setting{radio: radio}.String() + ": " + w
			}
			warnings = append(warnings, w)
		}
	}
	return warnings
}

func (c Config) fileWarnings() []string {
	warnings := slices.Clone(c.hazards)
	if c.isBlank() { // as a failed save leaves it
		warnings = append(warnings, fmt.Sprintf("%s is empty, so eta has its default of %g; "+
			"if that is meant, set eta in the file", c.blankFile, c.Eta))
	}
	for _, path := range c.skipped {
		if !leftover.MatchString(filepath.Base(path)) {
			warnings = append(warnings, path+" is not read; a drop-in's name ends in .toml, .conf, .yaml, .yml or .json")
		}
	}
	if more := len(warnings) - maxWarnings/2; more > 0 {
		return append(warnings[:maxWarnings/2], "warnings about files left out: "+strconv.Itoa(more))
	}
	return warnings
}

// percentWarning queries a large eta that the radio's own section gives with no percent sign.
func (c Config) percentWarning(radio string) []string {
	const suspect = 0.1
	eta, a := c.For(radio).Eta, c.origins[setting{radio, "eta"}]
	if eta < suspect || a.place.radio != radio || strings.HasSuffix(a.text, "%") {
		return nil
	}
	return []string{fmt.Sprintf(`eta = %g lets %.10g%% of the primary's attempts collide; `+
		`write "%[1]g%%" if that was meant, or "%.10[2]g%%" to confirm it`, eta, 100*eta)}
}

func groupExists(group string) bool {
	if _, err := strconv.ParseUint(group, 10, 32); err == nil || group == "" {
		return true
	}
	_, err := user.LookupGroup(group)
	return err == nil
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
