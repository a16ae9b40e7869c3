//go:build sdr

package sdr

import (
	"math"
	"testing"
)

// The daemon seeds its draws from the system, so no run repeats. Each
// statistical bound is this many standard errors: about 1 run in 15,000 by chance.
const sigmas = 4

func TestPythonUnits(t *testing.T) {
	t.Parallel()
	output, err := python(t, "-m", "unittest", "discover", "-s", "tests").CombinedOutput()
	t.Logf("%s", output)
	if err != nil {
		t.Fatal(err)
	}
}

func TestHighSNRMeetsTheModel(t *testing.T) {
	t.Parallel()
	d := startDaemon(t, "")
	eta, want := predict(t, d)
	got := finish(t, startExample(t, d, "--slots", "10000", "--snr", "20"))
	t.Logf("%+v\npredicted P_c %.4f, P_s %.4f", got, want.Pc, want.Ps)

	if got.Slots < 5000 || !want.Binding || sigmas*got.PcError > eta/3 || sigmas*got.PsError > want.Ps/4 {
		t.Error("the run is too weak a test: it must be long, η must bind, and the errors must be small")
	}
	if got.Pc > eta+sigmas*got.PcError {
		t.Errorf("P_c is %.4f ± %.4f, above η = %v", got.Pc, got.PcError, eta)
	}
	if math.Abs(got.Ps-want.Ps) > sigmas*got.PsError {
		t.Errorf("P_s is %.4f ± %.4f, predicted %.4f", got.Ps, got.PsError, want.Ps)
	}
	if got.Agreement < 0.99 {
		t.Errorf("only %.4f of the outcomes match the truth", got.Agreement)
	}
	if got.Corrupt+got.Duplicated > 0 || got.Delivered < got.Acknowledged {
		t.Error("payloads were corrupted, repeated, or acknowledged and lost")
	}
	for reason, count := range d.Status().Refused {
		if count > 0 {
			t.Errorf("the daemon refused %d messages as %s", count, reason)
		}
	}
}

// A primary 6.5 dB under the noise is missed in a third of its slots, which doubles P_c unless the daemon is told.
func TestSensingMissProtectsAWeakPrimary(t *testing.T) {
	t.Parallel()
	d := startDaemon(t, sensingMiss(0.5))
	eta, _ := predict(t, d)
	got := finish(t, startExample(t, d, "--slots", "3000", "--primary-snr", "-6.5"))
	t.Logf("%+v", got)
	if got.Miss < 0.2 || got.Miss > 0.5 || got.Acknowledged == 0 {
		t.Errorf("%.3f missed and %d frames acknowledged: not the case meant", got.Miss, got.Acknowledged)
	}
	if got.Pc > eta+sigmas*got.PcError {
		t.Errorf("P_c is %.4f ± %.4f, above η = %v", got.Pc, got.PcError, eta)
	}
}

// No host answers in 100 µs, so this drives the path of late bursts from end to end.
func TestLateBurstsAreUnknown(t *testing.T) {
	t.Parallel()
	got := finish(t, startExample(t, startDaemon(t, ""), "--slots", "400", "--real-time", "--gap", "0.1"))
	t.Logf("%+v", got)
	if got.Late == 0 || got.Unknown == 0 {
		t.Errorf("%d late bursts gave %d unknown outcomes", got.Late, got.Unknown)
	}
}
