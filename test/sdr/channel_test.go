//go:build sdr

package sdr

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"slotgate/internal/testrig/testkit"
)

// Runs are seeded and replay exactly. Should another processor round a sample otherwise, a bound of
// this many standard errors fails by chance in about 1 run of 15,000.
const sigmas = 4

// declare describes a channel to the daemon and to the example. Short bursts
// and a large η give many collisions to count, so that few slots pin P_c down.
func declare(eta float64, tPac, tInt int) (config string, flags []string) {
	return fmt.Sprintf("eta = %v\nusers = 3\n[primary]\nt_pac = %d\nt_int = %d\n", eta, tPac, tInt),
		[]string{"--t-pac", fmt.Sprint(tPac), "--t-int", fmt.Sprint(tInt)}
}

// expectWithinEta allows for chance, but never by more than 15% of η.
func expectWithinEta(t *testing.T, got figures, eta float64) {
	t.Helper()
	if limit := eta + min(sigmas*got.PcError, 0.15*eta); got.Pc > limit {
		t.Errorf("P_c is %.4f ± %.4f, above the %.4f that η = %v allows", got.Pc, got.PcError, limit, eta)
	}
}

func expectSoundDelivery(t *testing.T, d *testkit.Daemon, got figures) {
	t.Helper()
	if got.Agreement < 0.99 {
		t.Errorf("only %.4f of the outcomes match the truth", got.Agreement)
	}
	if got.Acknowledged == 0 || got.Corrupt+got.Duplicated > 0 || got.Delivered < got.Acknowledged {
		t.Error("payloads were missing, corrupted, repeated, or acknowledged and lost")
	}
	for reason, count := range d.Status().Refused {
		if count > 0 {
			t.Errorf("the daemon refused %d messages as %s", count, reason)
		}
	}
}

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
	config, flags := declare(0.2, 2, 6)
	d := testkit.StartSeededDaemon(t, config, *seed)
	eta, want := predict(t, d)
	got := replay(t, d, 6000, flags...)
	t.Logf("predicted P_c %.4f, P_s %.4f", want.Pc, want.Ps)

	if !want.Binding || got.PcError > 0.15*eta/sigmas || sigmas*got.PsError > want.Ps/4 {
		t.Error("the run is too weak a test: η must bind, and the errors must be so small that 1.25 η fails")
	}
	expectWithinEta(t, got, eta)
	if math.Abs(got.Ps-want.Ps) > sigmas*got.PsError {
		t.Errorf("P_s is %.4f ± %.4f, predicted %.4f", got.Ps, got.PsError, want.Ps)
	}
	expectSoundDelivery(t, d, got)
}

// A primary 6.25 dB under the noise is missed in nearly a quarter of its slots, which breaks η unless the daemon is told.
func TestSensingMissProtectsAWeakPrimary(t *testing.T) {
	t.Parallel()
	config, flags := declare(0.15, 4, 8)
	d := testkit.StartSeededDaemon(t, config+sensingMiss(0.5), *seed)
	eta, _ := predict(t, d)
	got := replay(t, d, 4000, append(flags, "--primary-snr", "-6.25")...)
	if got.Miss < 0.2 || got.Miss > 0.5 || got.Acknowledged == 0 {
		t.Errorf("%.3f missed and %d frames acknowledged: not the case meant", got.Miss, got.Acknowledged)
	}
	expectWithinEta(t, got, eta)
}

func TestStationsTellTheirPeersFromThePrimary(t *testing.T) {
	t.Parallel()
	d := startDaemon(t, "")
	got := replay(t, d, 1000, "--sources")
	if got.Sources < 0.98 {
		t.Errorf("only %.4f of the busy slots were put down to the right source", got.Sources)
	}
	expectSoundDelivery(t, d, got)
}

// No host answers in 100 µs, so every burst is late: the radio drops it, or on a slow host the gate holds it back.
// The first grant outlasts the run.
func TestLateBurstsAreUnknownAndLogged(t *testing.T) {
	t.Parallel()
	example := startExample(t, startDaemon(t, ""), "--slots", "400", "--real-time", "--gap", "0.1", "--lookahead", "1024")
	got := finish(t, example)
	t.Logf("%+v", got)
	log := example.Stderr.String()
	if got.Unknown == 0 || !strings.Contains(log, "late or broken burst") || strings.Contains(log, "acknowledged none") {
		t.Errorf("%d outcomes are unknown, and the log must blame the host and not the peer:\n%s", got.Unknown, log)
	}
}

// The client speaks to the daemon once a slot, so each step of attaching takes a slot.
func TestLongSlotsAttach(t *testing.T) {
	t.Parallel()
	const client = `
import sys, time, slotgate
with slotgate.Driver(sys.argv[1]) as driver:
    radio = driver.attach("slow", slot_ns=6 * 10**9, lookahead=4)
    for slot in range(8):
        driver.exchange()
        if radio.decide(slot) is not slotgate.Verdict.NO_GRANT:
            sys.exit()
        time.sleep(6)
        radio.report(slot, slotgate.Outcome.IDLE)
    sys.exit(f"no grant: {radio.error}")
`
	succeed(t, testkit.Start(t, python(t, "-c", client, startDaemon(t, "").RuntimeDir)))
}
