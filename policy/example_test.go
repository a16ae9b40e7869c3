package policy_test

import (
	"fmt"

	"slotgate/policy"
)

func ExampleSolve() {
	best, err := policy.Solve(policy.Problem{
		Channel: policy.Channel{Users: 10, TPac: 50, TInt: 100},
		Model:   policy.Paper,
		Eta:     policy.Eta(1, 50), // one collision a burst
		Theta:   0.1,
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("q %.4f, r %.3f, C_s %.4f, binding %t\n", best.Q, best.R, best.Cs, best.Binding)
	// Output: q 0.0906, r 0.166, C_s 0.3853, binding true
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
