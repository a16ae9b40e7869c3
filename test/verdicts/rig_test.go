//go:build verdicts

package verdicts

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

const eta = 0.02

func usual(users int, seed uint64) channel.Config {
	return channel.Config{Users: users, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: seed}
}

// rig is a seeded daemon and its channel.
type rig struct {
	*testkit.Daemon
	air     *testkit.Lockstep
	t       *testing.T
	metrics string
}

var rigs atomic.Uint32

func start(t *testing.T, config string, ch channel.Config) *rig {
	t.Helper()
	// Each has a loopback address of its own, as a port that is free now may be taken by the start.
	r := &rig{t: t, metrics: fmt.Sprintf("127.%d.%d.%d:19493", 1+os.Getpid()/250%250, os.Getpid()%250, 1+rigs.Add(1)%250)}
	r.Daemon = testkit.StartSeededDaemon(t, fmt.Sprintf("metrics.listen = %q\n%s", r.metrics, config), ch.Seed)
	r.connect(ch)
	return r
}

// connect declares slots so long that no pause of the test makes a radio stale.
func (r *rig) connect(ch channel.Config) {
	r.air = testkit.NewLockstep(r.t, r.RuntimeDir, ch)
	r.air.Radio.Slot, r.air.Radio.Lookahead = 250*time.Millisecond, 250
}

// play plays whole leases, so that each grant is used in full whenever it
// arrives, and returns the radios as they are after the last slot.
func (r *rig) play(slots int) []status.Radio {
	r.t.Helper()
	for played := 0; played < slots; played += r.air.Radio.Lookahead {
		began := time.Now()
		r.air.Play(r.air.Radio.Lookahead)
		time.Sleep(time.Millisecond - time.Since(began)) // the daemon takes 2,000 reports a second from such a radio
	}
	r.air.Flush()
	var radios []status.Radio
	testkit.Eventually(r.t, "the daemon has every slot", func() bool {
		radios = r.Status().Radios
		return len(radios) == r.air.Present() &&
			!slices.ContainsFunc(radios, func(radio status.Radio) bool { return radio.Slots.Total() != r.air.Slot })
	})
	return radios
}

func (r *rig) command(args ...string) *testkit.Process {
	return testkit.Start(r.t, testkit.Command(r.t, append(args, "--runtime-dir", r.RuntimeDir)...))
}

func (r *rig) must(args ...string) string {
	r.t.Helper()
	p := r.command(args...)
	if code := p.Wait(); code != 0 {
		r.t.Fatalf("%v exited with %d: %s", args, code, &p.Stderr)
	}
	return p.Stdout.String()
}

func (r *rig) wantCheck(code int, text string) {
	r.t.Helper()
	p := r.command("status", "--check")
	if got, line := p.Wait(), p.Stdout.String(); got != code || !strings.Contains(line, text) || strings.Count(line, "\n") != 1 {
		r.t.Errorf("--check exited with %d, want %d and %q: %s", got, code, text, line)
	}
	r.t.Log(strings.TrimSpace(p.Stdout.String()))
}

// wantEverywhere requires every radio to have the verdict, and --check, the alerts and the journal to agree.
func (r *rig) wantEverywhere(verdict status.Verdict, code int, alerts ...string) {
	r.t.Helper()
	radios, page := r.Status().Radios, r.scrape()
	r.wantCheck(code, fmt.Sprintf(": %d %s. ", r.air.Present(), verdict))
	for _, radio := range radios {
		if radio.Verdict != verdict {
			r.t.Fatalf("%s is %s, want %s: %+v", radio.Name, radio.Verdict, verdict, radio.Evidence)
		}
	}
	wantAlerts(r.t, page, alerts...)
	testkit.Eventually(r.t, "the journal has the verdict", func() bool {
		return strings.Contains(r.Stderr.String(), " verdict="+string(verdict))
	})
}

func (r *rig) wantWithin(within bool) {
	r.t.Helper()
	truth := r.air.Result()
	r.t.Logf("the channel counted %d collisions in %d attempts: %.4f", truth.Collisions, truth.Attempts, truth.Pc)
	if truth.Within(eta) != within {
		r.t.Errorf("within η: %t, want %t", !within, within)
	}
}

// transmissions plays slots, and counts those in which the channel carried a secondary.
func (r *rig) transmissions(slots int) (count int) {
	r.t.Helper()
	r.air.OnSlot = func(slot channel.Slot) {
		if slot.Holder != channel.Idle && slot.Holder != channel.Primary {
			count++
		}
	}
	defer func() { r.air.OnSlot = nil }()
	r.play(slots)
	return count
}
