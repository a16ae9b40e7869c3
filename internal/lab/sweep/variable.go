package sweep

import (
	"fmt"
	"math"
	"strings"

	"slotgate/policy"
)

// A Variable is something to sweep.
type Variable struct {
	Name string
	// Replaces lists the flags whose value the sweep takes over.
	Replaces []string
	// Usual gives the range that shows most for a problem.
	Usual func(policy.Problem) (from, to float64)

	label   string
	allowed string
	allows  func(float64) bool
	set     func(*policy.Problem, float64)

	whole      bool // takes only whole numbers
	isLimit    bool // is η in some form
	isBelief   bool // changes what the users assume, not the channel
	isMap      bool // is q, against r
	takesFixed bool // makes sense for a given q and r
}

var variables = []Variable{
	{
		Name: "eta", label: "η, the limit on P_c", Replaces: []string{"eta", "gamma"}, isLimit: true,
		allowed: "more than 0 and less than 1", allows: func(x float64) bool { return x > 0 && x < 1 },
		Usual: func(p policy.Problem) (float64, float64) { to := min(2/p.TPac, 0.8); return to / 20, to },
		set:   func(p *policy.Problem, x float64) { p.Eta = x },
	},
	{
		Name: "gamma", label: "γ, the limit on T_col", Replaces: []string{"eta", "gamma"}, isLimit: true,
		allowed: fmt.Sprintf("more than 0 and at most %g", policy.MaxSlots), allows: func(x float64) bool { return x > 0 && x <= policy.MaxSlots },
		Usual: func(policy.Problem) (float64, float64) { return 0.1, 2 },
		set:   func(p *policy.Problem, x float64) { p.Eta = policy.Eta(x, p.TPac) },
	},
	{
		Name: "theta", label: "θ, the fairness level", Replaces: []string{"theta"}, takesFixed: true,
		allowed: "more than 0 and at most 1", allows: func(x float64) bool { return x > 0 && x <= 1 },
		Usual: func(policy.Problem) (float64, float64) { return 0.01, 0.99 },
		set:   func(p *policy.Problem, x float64) { p.Theta = x },
	},
	{
		Name: "users", label: "N, the number of users", Replaces: []string{"users"}, whole: true, takesFixed: true,
		allowed: usersAllowed, allows: isUsers, set: setUsers,
		Usual: func(policy.Problem) (float64, float64) { return 3, 50 },
	},
	{
		Name: "n-hat", label: "the estimate of N", whole: true, isBelief: true,
		allowed: usersAllowed, allows: isUsers, set: setUsers,
		Usual: func(p policy.Problem) (float64, float64) {
			half := (p.Users + 1) / 2
			return float64(half), float64(min(p.Users+half, policy.MaxUsers))
		},
	},
	{
		Name: "contour", label: "q", isMap: true,
		allowed: "a q from 0 to 1", allows: func(x float64) bool { return x >= 0 && x <= 1 },
		Usual: func(p policy.Problem) (float64, float64) { return 0, min(4/float64(p.Users), 1) },
	},
}

var usersAllowed = fmt.Sprintf("a whole number from 1 to %d", policy.MaxUsers)

func isUsers(x float64) bool { return x >= 1 && x <= policy.MaxUsers && x == math.Trunc(x) }

func setUsers(p *policy.Problem, x float64) { p.Users = int(x) }

// Names lists what can be swept.
func Names() []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	return names
}

// symbols are the paper's names for the variables, and the column's name for N̂.
var symbols = map[string]string{"η": "eta", "γ": "gamma", "θ": "theta", "n": "users", "n̂": "n-hat", "n_hat": "n-hat"}

// Find returns the variable with this name or symbol, in any letter case.
func Find(name string) (Variable, error) {
	lower := strings.ToLower(name)
	for _, v := range variables {
		if v.Name == lower || v.Name == symbols[lower] {
			return v, nil
		}
	}
	return Variable{}, fmt.Errorf("cannot sweep %q; use one of %s", name, strings.Join(Names(), ", "))
}
