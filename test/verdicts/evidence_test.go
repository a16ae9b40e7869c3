//go:build verdicts

package verdicts

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"slotgate/internal/ops/status"
)

// coverage compares stated figures of P_c with the truth.
type coverage struct {
	mu      sync.Mutex
	covered int
	errors  []float64
}

func (c *coverage) add(stated []status.Evidence, truth float64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range stated {
		c.errors = append(c.errors, float64(e.PcError))
		if math.Abs(float64(e.Pc)-truth) <= float64(e.PcError) { // false if either is unknown
			c.covered++
		}
	}
}

// Each run is looked at every 10,000 slots. The stated error is judged every 100,000 from
// slot 200,000 on, against the channel's count from slot 100,000 to the end.
func TestLongRunsRaiseNoFalseAlarmAndStateATrueError(t *testing.T) {
	t.Parallel()
	var c coverage
	t.Run("seed", func(t *testing.T) {
		for seed := range uint64(20) {
			t.Run(fmt.Sprint(seed+1), func(t *testing.T) {
				t.Parallel()
				c.add(longRun(t, seed+1))
			})
		}
	})
	if len(c.errors) == 0 {
		t.Fatal("no run ended")
	}
	slices.Sort(c.errors)
	share, median := float64(c.covered)/float64(len(c.errors)), c.errors[len(c.errors)/2]
	t.Logf("%d of %d stated errors cover the truth; their median is %.4f", c.covered, len(c.errors), median)
	if share < 0.9 || !(median < eta/2) {
		t.Error("want 90% covered, by errors of under half of η")
	}
}

func longRun(t *testing.T, seed uint64) (stated []status.Evidence, truth float64) {
	r := start(t, "", usual([]int{2, 3, 5, 10}[seed%4], seed))
	r.air.Radio.Lookahead = 1000
	settled := 0
	for r.air.Slot < 1_000_000 {
		radios := r.play(10_000)
		for _, radio := range radios {
			if radio.Verdict == status.OverLimit || radio.Verdict == status.Deaf {
				t.Fatalf("slot %d: %s is %s: %+v; the channel counted %.4f", r.air.Slot, radio.Name, radio.Verdict, radio.Evidence, r.air.Result().Pc)
			}
		}
		switch {
		case r.air.Slot == 100_000:
			r.air.ResetTally()
		case r.air.Slot == 500_000:
			settled = len(r.Stderr.String())
			fallthrough
		case r.air.Slot%100_000 == 0:
			for _, radio := range radios {
				stated = append(stated, radio.Evidence)
			}
		}
	}
	r.wantWithin(true)
	if log := r.Stderr.String()[settled:]; strings.Count(log, "policy recomputed") > 5*r.air.Present() {
		t.Errorf("settled radios fill the log:\n%s", log)
	}
	return stated, r.air.Result().Pc
}
