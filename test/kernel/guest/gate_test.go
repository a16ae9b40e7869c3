//go:build kernel

package guest

import (
	"math/rand/v2"
	"testing"

	"slotgate/histories"
	"slotgate/nlbridge"
)

// The vectors are short. This run wraps the ring of outcomes many times, with grants of every shape.
func TestGateAgreesWithGo(t *testing.T) {
	daemon, radio := attachedProbe(t)
	random := rand.New(rand.NewPCG(4993, 6))
	var reference nlbridge.Gate
	reference.Reset(grantedSlot)
	slot, seen := uint64(grantedSlot), map[nlbridge.Verdict]int{}

	for range 2000 {
		if random.IntN(5) == 0 {
			grant := randomGrant(random, slot)
			if got, want := daemon.ask(grantMessage(t, 1, grant)), reference.Accept(&grant); (got == nil) != (want == nil) {
				t.Fatalf("at slot %d, a grant from slot %d: C says %v, Go says %v", slot, grant.First, got, want)
			}
		}
		verdict := reference.Decide(slot)
		radio.expect(slot, verdict)
		seen[verdict]++

		outcome := histories.Outcome(random.IntN(5))
		radio.do("record %d %d", slot, outcome)
		reference.Record(slot, outcome)
		slot += 1 + mostlySmall(random, 1100)*uint64(random.IntN(2))
	}
	if min(seen[nlbridge.NoGrant], seen[nlbridge.Wait], seen[nlbridge.Transmit]) < 100 {
		t.Errorf("the run hardly tries some verdict: %v", seen)
	}
}

func mostlySmall(random *rand.Rand, limit uint64) uint64 {
	if random.IntN(20) > 0 {
		limit = 4
	}
	return random.Uint64N(limit)
}

func randomGrant(random *rand.Rand, slot uint64) nlbridge.Grant {
	states, slots := 1+random.IntN(64), 1+random.IntN(1024)
	grant := nlbridge.Grant{
		First: slot + 1 - min(slot, random.Uint64N(1+mostlySmall(random, 1100)*4)),
		State: uint8(random.IntN(states)),
		Table: make([]byte, 4*states),
		Masks: make([]byte, slots*((states+7)/8)),
	}
	for i := range grant.Table {
		grant.Table[i] = byte(random.IntN(states))
	}
	for i := range grant.Masks {
		grant.Masks[i] = byte(random.Uint32())
	}
	return grant
}
