package wifi

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

func TestOnlyARunningDaemonOpensTheGate(t *testing.T) {
	daemon := testkit.NewDaemon(t, "q = 1\nr = 1\n")
	b := newBench(t, ourCard)
	gate, err := openGate(Options{Name: "wlan0", Slot: testSlot, Lookahead: 8, RuntimeDir: daemon.RuntimeDir},
		slog.New(slog.NewTextHandler(&b.logged, nil)))
	if err != nil {
		t.Fatal(err)
	}
	defer gate.driver.Close()
	b.gate = gate
	sends := func() bool {
		before := len(b.injected)
		b.offer(peerCard, "x")
		b.run(1)
		return len(b.injected) > before
	}
	wantSilence := func(when string) {
		for range 2 * time.Second / testSlot {
			if sends() {
				t.Fatal("a frame was sent " + when)
			}
		}
	}

	wantSilence("before the daemon started")
	b.wantLogged("the radio is silent: no daemon answers", 1)
	daemon.Start()
	testkit.Eventually(t, "the radio sends", sends)
	gate.Restart()
	if got := gate.Decide(b.slotAt(b.now)); got != nlbridge.NoGrant {
		t.Errorf("a grant outlived a restart: %v", got)
	}
	testkit.Eventually(t, "the radio sends again", sends)
	daemon.Kill()
	b.run(8)
	wantSilence("after the lease")
	if log := b.logged.String(); strings.LastIndex(log, "is silent") < strings.LastIndex(log, "grants slots") {
		t.Errorf("the log does not end with the silence:\n%s", log)
	}
}
