//go:build faults

package faults

import (
	"math"
	"testing"

	"slotgate/internal/lab/demo"
	"slotgate/internal/testrig/testkit"
)

// The primary's traffic is seeded. Only the daemon's draws vary, and they move C_s by about 1%.
func TestWithNoFaultTheDemoMeetsItsPrediction(t *testing.T) {
	t.Parallel()
	stalls := watchForStalls(t)
	p := testkit.Start(t, testkit.Command(t, "demo", "--users", "10", "--slot", "1ms", "--duration", "20s", "--json"))
	var got demo.Result
	p.Decode(&got)
	t.Logf("C_s %.4f, predicted %.4f; %d of %d radio-slots late", got.Cs, got.Predicted.Cs, got.Late, got.RadioSlots)
	excused := stalls.total().Seconds() / 20
	if math.Abs(got.Cs/float64(got.Predicted.Cs)-1) > 0.1 || got.LateShare()-excused >= 0.001 {
		t.Error("want C_s within 10%, and under 0.1% late")
	}
}
