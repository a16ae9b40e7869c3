package policy_test

import (
	"fmt"

	"slotgate/policy"
)

func ExampleSolve() {
	best, err := policy.Solve(policy.Problem{
		Channel: policy.Channel{Users: 10, TPac: 50, TInt: 100},
		Model:   policy.Exact,
		Eta:     0.02,
		Theta:   0.1,
		P1:      true,
		P2:      5,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("q %.4f, r %.3f, C_s %.3f, binding %t\n", best.Q, best.R, best.Cs, best.Binding)
	// Output: q 0.1033, r 0.447, C_s 0.378, binding false
}

// With short off periods, the paper's model misses that this protocol costs the primary over one collision a burst.
func ExampleEvaluate() {
	channel := policy.Channel{Users: 10, TPac: 10, TInt: 15}
	protocol := policy.Protocol{Q: 0.1035, R: 0.368, Theta: 0.1, P1: true}
	for _, model := range []policy.Model{policy.Paper, policy.Exact} {
		metrics, err := policy.Evaluate(model, channel, protocol)
		fmt.Printf("%s: T_col %.4f, error %v\n", model, metrics.TCol, err)
	}
	// Output:
	// paper: T_col 0.9541, error <nil>
	// exact: T_col 1.0461, error <nil>
}
