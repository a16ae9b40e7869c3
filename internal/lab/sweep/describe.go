package sweep

import (
	"fmt"
	"strings"

	"slotgate/policy"
)

// Describe states a problem's inputs, but for its limit, in one line.
func Describe(p policy.Problem) string { return describe(p, "") }

func describe(p policy.Problem, swept string) string {
	var parts []string
	add := func(show bool, format string, args ...any) {
		if show {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(swept != "users", "N = %d", p.Users)
	add(swept != "theta", "θ = %g", p.Theta)
	add(true, "T_pac = %.6g, T_int = %.6g", p.TPac, p.TInt)
	add(p.Miss > 0, "miss = %g", p.Miss)
	add(p.P1, "P1")
	add(p.P2 > 0, "P2 with B = %d", p.P2)
	add(true, "%s model", p.Model)
	return strings.Join(parts, ", ")
}

// DescribeLimit states a problem's limit in both its forms.
func DescribeLimit(p policy.Problem) string {
	return fmt.Sprintf("η = %.4g (γ = %.4g)", p.Eta, policy.Gamma(p.Eta, p.TPac))
}
