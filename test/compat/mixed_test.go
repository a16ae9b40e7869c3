//go:build compat

package compat

import (
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"slotgate/internal/lab/channel"
	"slotgate/internal/lab/emulator"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
	"slotgate/nlbridge"
)

const declared = "users = 5\nprimary = {t_pac = 50, t_int = 100}\n"

func TestTheReleasesClientsWorkWithTodaysDaemon(t *testing.T) { mix(t, release, today(t)) }
func TestTodaysClientsWorkWithTheReleasesDaemon(t *testing.T) { mix(t, today(t), release) }

// In 30,000 slots the standard errors are 0.002 for P_c and 0.02 for C_s, so the bounds are seven of them away.
func mix(t *testing.T, clients, daemon build) {
	const slots, mostPc, leastCs = 30_000, 0.035, 0.2
	d := daemon.startDaemon(t, declared)
	driver := clients.start(t, "emulate", "--json", "--runtime-dir", d.RuntimeDir, "--users", "5", "--slot", "100us", "--lookahead", "1024")
	for granted := uint64(5000); granted <= slots; granted += 5000 {
		testkit.Eventually(t, "the radios have had more grants", func() bool {
			time.Sleep(50 * time.Millisecond)
			return slices.ContainsFunc(d.Status().Radios, func(r status.Radio) bool { return r.Slots.Total() >= r.Slots.Late+r.Slots.Missing+granted })
		})
	}
	for _, command := range []string{"status", "status emu4", "status --json"} {
		if shown := clients.run(t, append(strings.Fields(command), "--runtime-dir", d.RuntimeDir)...); !strings.Contains(shown, "emu4") {
			t.Errorf("%s does not show the radio:\n%s", command, shown)
		}
	}
	if clients.run(t, "reload", "--runtime-dir", d.RuntimeDir); d.Status().Reloads.Count != 1 {
		t.Error("the daemon did not reload")
	}

	var got emulator.Result
	driver.Signal(syscall.SIGTERM)
	driver.Decode(&got)
	if t.Logf("P_c %.4f, C_s %.3f, late share %.4f", got.Pc, got.Cs, got.LateShare()); got.Pc > mostPc || got.Cs < leastCs*(1-got.LateShare()) {
		t.Errorf("want P_c under %g, and C_s over %g in the granted slots", mostPc, leastCs)
	}
	requireNoBadMessages(t, d)
}

func requireNoBadMessages(t *testing.T, d *testkit.Daemon) {
	t.Helper()
	for why, count := range d.Status().Refused {
		// These two follow from a host that stalls.
		if count > 0 && why != "queue_full" && why != "unknown_radio" {
			t.Errorf("the daemon refused %d messages as %s", count, why)
		}
	}
}

func TestTheReleasesDaemonTakesTheLongestReportsWithSources(t *testing.T) {
	d := release.startDaemon(t, declared)
	ch := testkit.NewLockstep(t, d.RuntimeDir, channel.Config{Users: 20, Traffic: channel.Traffic{TPac: 50, TInt: 100}, Seed: 1})
	ch.Radio = nlbridge.RadioInfo{Name: "long", Slot: time.Second, Lookahead: nlbridge.MaxLookahead, CommonSlots: true, Sources: true}
	ch.Play(3*nlbridge.MaxLookahead + 1)
	for _, radio := range d.Status().Radios {
		if radio.Slots.Total() < 3*nlbridge.MaxLookahead || radio.Slots.Missing > 0 {
			t.Errorf("of %s the daemon has %+v", radio.Name, radio.Slots)
		}
	}
	requireNoBadMessages(t, d)
}

func TestAnUpgradeStartsWarmAndCanBeUndone(t *testing.T) {
	d := release.usedDaemon(t, "eta = 0.02")
	restart := func(b build) {
		d.Stop()
		d.Start(b.takeOver)
		newChannel(t, d).Play(1000)
	}
	restart(today(t))
	testkit.Eventually(t, "the radios are logged", func() bool { return strings.Count(d.Stderr.String(), " warm=") >= 5 })
	if strings.Contains(d.Stderr.String(), " warm=false") {
		t.Errorf("a radio starts cold from the release's learned.json:\n%s", &d.Stderr)
	}
	restart(release)
}
