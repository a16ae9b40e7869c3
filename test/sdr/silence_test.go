//go:build sdr

package sdr

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

const (
	lookahead = 64
	// When the daemon dies, a burst may be out for the slot being traced and for the next.
	inFlight = 2
	// Live secondaries send in about a third of the slots, and never stay quiet for this many.
	watched = 300
	// The example runs at most 1,000 slots a second, so this outlasts the protocol's pauses.
	reattached = 5000
)

// trace follows the example's record of what was on the air.
type trace struct {
	t    *testing.T
	path string
}

// radiated says of each slot so far whether a secondary sent a frame or an ACK.
func (tr trace) radiated() (slots []bool) {
	text, _ := os.ReadFile(tr.path) // absent until the example has started
	lines := strings.Split(string(text), "\n")
	for i := 1; i < len(lines)-1; i++ {
		slots = append(slots, !strings.HasSuffix(lines[i], ",0,0"))
	}
	return slots
}

// await waits for the run to pass so many slots. A slow run is given its time; only a stalled one fails.
func (tr trace) await(slots int) {
	tr.t.Helper()
	for seen := len(tr.radiated()); seen < slots; seen = len(tr.radiated()) {
		time.Sleep(100 * time.Millisecond)
		testkit.Eventually(tr.t, "the run goes on", func() bool { return len(tr.radiated()) > seen })
	}
}

func (tr trace) awaitTraffic() {
	tr.t.Helper()
	from := len(tr.radiated())
	for seen := from; !slices.Contains(tr.radiated()[from:], true); seen++ {
		if seen-from > reattached {
			tr.t.Fatalf("no secondary sent in %d slots with a live daemon", reattached)
		}
		tr.await(seen + 1)
	}
}

func (tr trace) expectSilenceAfter(grace int, event string) {
	tr.t.Helper()
	from := len(tr.radiated()) + grace
	tr.await(from + watched)
	if at := slices.Index(tr.radiated()[from:], true); at >= 0 {
		tr.t.Errorf("a secondary sent %d slots after the daemon %s", grace+at, event)
	}
}

func TestNothingIsSentWithoutTheDaemon(t *testing.T) {
	t.Parallel()
	d := startDaemon(t, "")
	air := trace{t, filepath.Join(t.TempDir(), "air.csv")}
	example := startExample(t, d, "--slots", "1000000", "--lookahead", strconv.Itoa(lookahead), "--trace", air.path)
	air.awaitTraffic()

	d.Kill()
	air.expectSilenceAfter(inFlight, "was killed")
	d.Start()
	air.awaitTraffic()

	d.Freeze()
	air.expectSilenceAfter(inFlight+lookahead, "froze")
	d.Signal(syscall.SIGCONT)
	air.awaitTraffic()

	d.Stop()
	air.expectSilenceAfter(inFlight, "stopped")
	example.Signal(syscall.SIGINT)
	if got := finish(t, example); got.Corrupt+got.Duplicated > 0 {
		t.Errorf("payloads were corrupted or repeated: %+v", got)
	}
}
