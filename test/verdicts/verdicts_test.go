//go:build verdicts

package verdicts

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

func deafPair() channel.Config {
	ch := usual(2, 1)
	ch.Faults.Miss = 1
	return ch
}

func freeChannel() channel.Config {
	return channel.Config{Users: 3, Traffic: channel.Traffic{Pattern: channel.Absent}, Seed: 1}
}

func TestARunReplaysExactly(t *testing.T) {
	t.Parallel()
	run := func(daemonSeed uint64) ([]status.Radio, channel.Result) {
		r := start(t, "", usual(3, daemonSeed))
		r.connect(usual(3, 1))
		r.play(10_000)
		return r.play(20_000), r.air.Result()
	}
	radios, truth := run(1)
	radiosAgain, truthAgain := run(1)
	bothUnknown := cmp.Comparer(func(a, b status.Number) bool { return a == b || !a.Known() && !b.Known() })
	if diff := cmp.Diff(radios, radiosAgain, bothUnknown, cmpopts.IgnoreFields(status.Radio{}, "ReportAge")) + cmp.Diff(truth, truthAgain); diff != "" {
		t.Error(diff)
	}
	if _, other := run(2); slices.Equal(other.Shares, truth.Shares) {
		t.Error("the daemon's seed changes nothing")
	}
}

func TestTheDefaultTrafficIsLearnedAndThenProtected(t *testing.T) {
	t.Parallel()
	r := start(t, "", usual(10, 1))
	r.play(250)
	r.wantEverywhere(status.Learning, 1, "SlotgateStillLearning")
	r.play(200_000 - 250)
	r.wantEverywhere(status.Protected, 0)
	r.wantWithin(true)
}

func TestRadiosThatMissEverythingAreDeaf(t *testing.T) {
	t.Parallel()
	r := start(t, "", deafPair())
	r.play(100_000)
	r.wantEverywhere(status.Deaf, 2, "SlotgateDeaf")
}

func TestAFreeChannelHasNoPrimary(t *testing.T) {
	t.Parallel()
	r := start(t, "", freeChannel())
	for _, radio := range r.play(200_000) {
		if e := radio.Evidence; e.QuietSlots < 100_000 {
			t.Errorf("%s heard a primary: %+v", radio.Name, e)
		}
	}
	r.wantEverywhere(status.NoPrimary, 0)
}

// With a lease of 10 s, the radio is stale from 11 s after its last report until it is detached, 11 s later.
func TestAFrozenDriverIsStaleAndThenGone(t *testing.T) {
	t.Parallel()
	r := start(t, "", usual(1, 1))
	r.air.Radio.Slot = 40 * time.Millisecond
	r.play(1000)
	testkit.Eventually(t, "the radio is stale", func() bool { return r.Status().Radios[0].Verdict == status.Stale })
	if age := r.Status().Radios[0].ReportAge; age < 11*time.Second {
		t.Errorf("stale after %v", age)
	}
	r.wantEverywhere(status.Stale, 2, "SlotgateStale")

	testkit.Eventually(t, "the radio is gone", func() bool { return len(r.Status().Radios) == 0 })
	r.wantCheck(3, "no radio is attached")
	wantAlerts(t, r.scrape(), "SlotgateNoRadio")
	r.Stop()
	r.wantCheck(3, "no daemon is running")
}
