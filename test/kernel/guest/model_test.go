//go:build kernel

package guest

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"slotgate/internal/ops/status"
)

const (
	users      = 4
	tPac, tOff = 10, 20
	eta        = 0.05
	// The limit binds, so collisions lengthen a burst by exactly γ.
	tInt = tPac + tOff + tPac*eta/(1-eta)

	batches, batchSlots = 80, 500
	// The draws are seeded, but the clock decides in which slot the radios start.
	// By Student's t, a sound build strays this far in one check of 300,000.
	sigmas = 5
)

func TestChannelMeetsTheModel(t *testing.T) {
	var model status.Metrics
	must(t, json.Unmarshal([]byte(sh(t, fmt.Sprintf("slotgate solve --json --users %d --eta %g --t-pac %d --t-int %g",
		users, eta, tPac, tInt))), &model))
	if math.Abs(model.Pc-eta) > 1e-4 {
		t.Fatalf("the limit does not bind, so T_int is wrong: %+v", model)
	}

	d := startModelledChannel(t, 500, 1024)
	run := sampleBatches(t)
	compare(t, "P_c", model.Pc, run, func(b tally) (float64, float64) { return b["primary_collisions"], b["primary_attempts"] })
	compare(t, "P_s", model.Ps, run, func(b tally) (float64, float64) {
		return b["secondary_successes"], b["slots"] - b["primary_attempts"]
	})
	for why, count := range d.status().Refused {
		if count != 0 {
			t.Errorf("the daemon refused %d messages as %s", count, why)
		}
	}
}

// startModelledChannel returns once saturated radios follow the policy for the constants above.
func startModelledChannel(t testing.TB, slotUs, lookahead int) *daemon {
	t.Helper()
	loadVirt(t, fmt.Sprintf("seed=1 saturate=1 radios=%d slot_us=%d lookahead=%d t_pac=%d t_off=%d", users, slotUs, lookahead, tPac, tOff))
	bringUp(t, "sgv0", "sgv1", "sgv2", "sgv3")
	d := startDaemon(t, fmt.Sprintf("eta = %g\nusers = %d\n[primary]\nt_pac = %d\nt_int = %g\n", eta, users, tPac, tInt))
	d.awaitRadios("kernel/sgv0", "kernel/sgv1", "kernel/sgv2", "kernel/sgv3")
	awaitMore(t, "secondary_successes", 200)
	return d
}

// sampleBatches sets aside batches in which the host held the daemon up for longer than its lease.
func sampleBatches(t *testing.T) (run []tally) {
	slots, setAside := 0.0, 0
	for len(run) < batches {
		if batch := awaitMore(t, "slots", batchSlots); batch["ungranted_slots"] == 0 {
			run, slots = append(run, batch), slots+batch["slots"]
		} else if setAside++; setAside > batches/4 {
			t.Fatalf("grants came late in %d batches", setAside)
		}
	}
	t.Logf("%.0f slots in %d batches; %d more were set aside", slots, len(run), setAside)
	return run
}

// compare takes the standard error of a ratio from its spread over batches, each many bursts long.
func compare(t *testing.T, name string, predicted float64, run []tally, fraction func(tally) (part, whole float64)) {
	t.Helper()
	var parts, wholes, squares float64
	for _, batch := range run {
		part, whole := fraction(batch)
		parts, wholes = parts+part, wholes+whole
	}
	measured, n := parts/wholes, float64(len(run))
	for _, batch := range run {
		part, whole := fraction(batch)
		squares += (part - measured*whole) * (part - measured*whole)
	}
	sigma := math.Sqrt(squares*n/(n-1)) / wholes

	t.Logf("%s = %.4f ± %.4f; the model gives %.4f (%+.1f σ)", name, measured, sigma, predicted, (measured-predicted)/sigma)
	if !(math.Abs(measured-predicted) <= sigmas*sigma) {
		t.Errorf("%s is over %d σ from the model", name, sigmas)
	}
	if sigmas*sigma > 0.3*predicted {
		t.Errorf("%s varies too much for the comparison to show anything", name)
	}
}
