//go:build verdicts

package verdicts

import (
	"slices"
	"testing"

	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/status"
)

const pinned = "q = 0.3\nr = 0.8\n"

func TestABoldPinnedPolicyIsOverTheLimit(t *testing.T) {
	t.Parallel()
	r := start(t, pinned, usual(10, 1))
	r.play(100_000)
	r.wantEverywhere(status.OverLimit, 2, "SlotgateOverLimit")
	r.wantWithin(false)
}

func TestFailingClosedKeepsTheLimit(t *testing.T) {
	t.Parallel()
	for verdict, c := range map[status.Verdict]struct {
		config  string
		channel channel.Config
	}{status.OverLimit: {pinned, usual(10, 1)}, status.Deaf: {"", deafPair()}} {
		t.Run(string(verdict), func(t *testing.T) {
			r := start(t, c.config+"fail_closed.over_limit = true\n", c.channel)
			r.play(100_000)
			r.air.ResetTally()
			if !slices.ContainsFunc(r.play(100_000), func(radio status.Radio) bool { return radio.Verdict == verdict && radio.Evidence.FailedClosed }) {
				t.Errorf("no radio is %s and silent: %s", verdict, r.must("status"))
			}
			r.wantWithin(true)
		})
	}
}
