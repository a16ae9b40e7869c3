package status

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var started = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func sample(names ...string) Snapshot {
	s := Snapshot{
		Version: "1.2.3", PID: 77, Started: started, ConfigFile: "/etc/slotgate/slotgate.toml",
		Refused: map[string]uint64{"denied": 0},
	}
	for _, name := range names {
		s.Radios = append(s.Radios, Radio{
			Verdict: Protected, Reason: "All is well.", Advice: "Rest.", ReportAge: 1200 * time.Millisecond,
			Evidence: Evidence{Finding: Protected, Eta: 0.02, Pc: 0.0181, PcError: 0.0012, Bursts: 96, QuietSlots: 31, Collisions: 12},
			Name:     name, Transport: "user", Slot: time.Millisecond, Lookahead: 100,
			Policy:    &Policy{Q: 0.0906, R: 0.166, Theta: 0.1, Eta: 0.02, P1: true, P2: 5, Model: "exact", Binding: true, Access: "open_slots", Open: 0.75},
			Predicted: Metrics{Ps: 0.77, TCol: 1, Pc: 0.0196, Cs: 0.38, C: 0.88},
			NHat:      Estimate{10, true}, TPac: Estimate{50, false}, TInt: Estimate{104.4, true}, LivePc: 0.0185,
			Slots:          Slots{Idle: 900, Busy: 8500, Success: 370, Failure: 200, Unknown: 10, Missing: 20, Late: 3},
			Recomputations: 4, Timeline: Timeline{0, 1, 2, 3, 4},
		})
	}
	return s
}

// newcomer has neither a policy nor a slot yet.
func newcomer(name string) Radio {
	nan := Number(math.NaN())
	r := Radio{
		Verdict: Learning, Evidence: Evidence{Finding: Learning, Eta: 0.02, Pc: nan, PcError: nan},
		Name: name, Transport: "kernel", Slot: time.Second, Lookahead: 1, LivePc: nan,
	}
	r.Explain()
	return r
}

func numbered(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint("wlan", i))
	}
	return names
}

func mentions(t *testing.T, text any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			t.Errorf("%q is missing from:\n%v", part, text)
		}
	}
}
