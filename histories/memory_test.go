package histories_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	. "slotgate/histories"
	"slotgate/internal/testkit"
)

func remember(script string) (m Memory) {
	outcomes := map[rune]Outcome{'i': Idle, 'b': Busy, 's': Success, 'f': Failure, '?': Unknown, '!': 200}
	for _, letter := range script {
		m.Observe(outcomes[letter])
	}
	return m
}

func TestState(t *testing.T) {
	for _, c := range []struct {
		script string
		rules  Rules
		want   State
	}{
		{"", Rules{}, Silent},
		{"i", Rules{}, AfterIdle},
		{"ib", Rules{}, Silent},
		{"i?", Rules{}, Silent},
		{"i!", Rules{}, Silent},
		{"is", Rules{}, AfterSuccess},
		{"isf", Rules{}, AfterFailure},
		{"isf", Rules{P1: true}, Silent},
		{"isff", Rules{P1: true, P2: 5}, Silent},
		{"iffffffff", Rules{P1: true}, AfterFailure},
		{"iff", Rules{P2: 3}, AfterFailure + 1},
		{"ifff", Rules{P2: 3}, Silent},
		{"iffff", Rules{P2: 3}, Silent},
		{"if", Rules{P2: 1}, Silent},
		{"iff?f", Rules{P2: 5}, Silent},
		{"bf", Rules{}, Silent},
		{"ifffif", Rules{P2: 3}, AfterFailure},
	} {
		if m := remember(c.script); m.State(c.rules) != c.want {
			t.Errorf("%q under %+v: state %d, want %d", c.script, c.rules, m.State(c.rules), c.want)
		}
	}
}

func TestDefaultRulesFitOneByteMasks(t *testing.T) {
	if states := (Rules{P1: true, P2: 5}).States(); states > 8 {
		t.Errorf("%d states", states)
	}
	if states := (Rules{P2: MaxP2}).States(); states > 64 {
		t.Errorf("%d states at the largest B", states)
	}
}

// Memory never sees the rules, so this also shows that it survives a change of them.
func TestMemoryAgreesWithTheTable(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		rules := Rules{P1: rapid.Bool().Draw(t, "p1"), P2: rapid.IntRange(0, MaxP2).Draw(t, "p2")}
		var memory Memory
		state := Silent
		for range 30 {
			outcome := Outcome(rapid.IntRange(0, 4).Draw(t, "outcome"))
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
	var memory Memory
	memory.Observe(Success)
	memory.Observe(Failure) // only the primary can have caused this
	fmt.Println(memory.State(Rules{P1: true}) == Silent)
	fmt.Println(memory.State(Rules{P1: false}) == AfterFailure)
	// Output:
	// true
	// true
}
