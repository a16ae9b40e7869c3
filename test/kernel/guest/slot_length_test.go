//go:build kernel

package guest

import (
	"fmt"
	"testing"
	"time"
)

// The reference driver's air waits for a late timer, so the slots that it reached are reported too.
func BenchmarkSlotLength(b *testing.B) {
	for _, c := range []struct{ slotUs, lookahead int }{{1000, 64}, {1000, 512}, {500, 512}, {200, 1024}, {100, 1024}} {
		b.Run(fmt.Sprintf("%dus/lookahead=%d", c.slotUs, c.lookahead), func(b *testing.B) {
			startModelledChannel(b, c.slotUs, c.lookahead)
			began, before := time.Now(), readTally(b)
			for range 10 { // each wait has a time limit
				awaitMore(b, "slots", 1000)
			}
			run := readTally(b).since(before)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(time.Since(began).Microseconds())/run["slots"], "us/slot")
			b.ReportMetric(100*run["ungranted_slots"]/run["slots"], "%ungranted")
			b.ReportMetric(run["primary_collisions"]/run["primary_attempts"], "P_c")
			b.ReportMetric(run["secondary_successes"]/(run["slots"]-run["primary_attempts"]), "P_s")
		})
	}
}
