package histories_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"slotgate/histories"
	"slotgate/internal/testrig/testkit"
)

func remember(script string) (m histories.Memory) {
	outcomes := map[rune]histories.Outcome{'i': histories.Idle, 'b': histories.Busy, 's': histories.Success, 'f': histories.Failure, '?': histories.Unknown, '!': 200}
	for _, letter := range script {
		m.Observe(outcomes[letter])
	}
	return m
}

func TestState(t *testing.T) {
	for _, c := range []struct {
		script string
		rules  histories.Rules
		want   histories.State
	}{
		{"", histories.Rules{}, histories.Silent},
		{"i", histories.Rules{}, histories.AfterIdle},
		{"ib", histories.Rules{}, histories.Silent},
		{"i?", histories.Rules{}, histories.Silent},
		{"i!", histories.Rules{}, histories.Silent},
		{"is", histories.Rules{}, histories.AfterSuccess},
		{"isf", histories.Rules{}, histories.AfterFailure},
		{"isf", histories.Rules{P1: true}, histories.Silent},
		{"isff", histories.Rules{P1: true, P2: 5}, histories.Silent},
		{"iffffffff", histories.Rules{P1: true}, histories.AfterFailure},
		{"iff", histories.Rules{P2: 3}, histories.AfterFailure + 1},
		{"ifff", histories.Rules{P2: 3}, histories.Silent},
		{"iffff", histories.Rules{P2: 3}, histories.Silent},
		{"if", histories.Rules{P2: 1}, histories.Silent},
		{"iff?f", histories.Rules{P2: 5}, histories.Silent},
		{"bf", histories.Rules{}, histories.Silent},
		{"ifffif", histories.Rules{P2: 3}, histories.AfterFailure},
	} {
		if m := remember(c.script); m.State(c.rules) != c.want {
			t.Errorf("%q under %+v: state %d, want %d", c.script, c.rules, m.State(c.rules), c.want)
		}
	}
}

func TestDefaultRulesFitOneByteMasks(t *testing.T) {
	if states := (histories.Rules{P1: true, P2: 5}).States(); states > 8 {
		t.Errorf("%d states", states)
	}
	if states := (histories.Rules{P2: histories.MaxP2}).States(); states > 64 {
		t.Errorf("%d states at the largest B", states)
	}
}

// Memory never sees the rules, so this also shows that it survives a change of them.
func TestMemoryAgreesWithTheTable(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		rules := histories.Rules{P1: rapid.Bool().Draw(t, "p1"), P2: rapid.IntRange(0, histories.MaxP2).Draw(t, "p2")}
		var memory histories.Memory
		state := histories.Silent
		for range 30 {
			outcome := histories.Outcome(rapid.IntRange(0, 4).Draw(t, "outcome"))
			for range rapid.SampledFrom([]int{1, 1, 2, 300}).Draw(t, "repeats") {
				memory.Observe(outcome)
				state = rules.Next(state, outcome)
				if got := memory.State(rules); got != state || int(got) >= rules.States() {
					t.Fatalf("memory is in state %d and the table in %d, of %d", got, state, rules.States())
				}
			}
		}
	})
}

func ExampleMemory() {
	var memory histories.Memory
	memory.Observe(histories.Success)
	memory.Observe(histories.Failure) // only the primary can have caused this
	fmt.Println(memory.State(histories.Rules{P1: true}) == histories.Silent)
	fmt.Println(memory.State(histories.Rules{P1: false}) == histories.AfterFailure)
	// Output:
	// true
	// true
}
