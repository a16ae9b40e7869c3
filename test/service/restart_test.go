//go:build service

package service

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

// The lease ends well inside the second that systemd waits before a restart.
const shortLookahead = 20

func (h *host) testKill(t *testing.T) {
	h.testRestartAfter(t, "KILL")
	h.journal(t, "UNIT_RESULT=signal")
}

// No radio has attached yet, and the daemon must outlive a whole period of the watchdog.
func (h *host) testIdleWatchdog(t *testing.T) {
	deadline := h.moment(t, "ActiveEnterTimestampMonotonic") + h.watchdogPeriod(t)
	h.Await(t, patience, fmt.Sprintf("sleep 1; test $(systemctl show slotgate --value -p WatchdogTimestampMonotonic) -gt %d", deadline.Microseconds()))
	wantText(t, h.Must(t, "systemctl show slotgate"), "ActiveState=active\n", "NRestarts=0\n", "StatusText=No radio attached")
}

func (h *host) watchdogPeriod(t *testing.T) time.Duration {
	t.Helper()
	period, err := time.ParseDuration(h.property(t, "WatchdogUSec"))
	if err != nil || period == 0 {
		t.Fatalf("the unit has no watchdog: %v", err)
	}
	return period
}

func (h *host) testWatchdog(t *testing.T) {
	if restarts := h.property(t, "NRestarts"); restarts != "1" {
		t.Fatalf("%s restarts so far, want only the one after the kill", restarts)
	}
	h.testRestartAfter(t, "STOP")
	h.journal(t, "UNIT_RESULT=watchdog")
}

func (h *host) testRestartAfter(t *testing.T, signal string) {
	radios := h.attach(t, shortLookahead)
	pid := h.property(t, "MainPID")
	// systemd sends SIGCONT with the watchdog's SIGABRT, so from then on a stopped daemon may grant until it has died.
	earliestWake := h.watchdogPeriod(t) + h.moment(t, "WatchdogTimestampMonotonic")
	// /proc/uptime rounds down to 10 ms.
	uptime := h.Must(t, "kill -"+signal+" "+pid+"; read -r uptime _ </proc/uptime; echo $uptime")
	signalled := time.Duration(number(t, uptime)*float64(time.Second)) + 10*time.Millisecond
	h.Await(t, patience, "sleep 0.5; [[ ! -e /proc/"+pid+" ]]; systemctl is-active slotgate")
	restarted := h.moment(t, "ExecMainStartTimestampMonotonic")
	radios.awaitSuccess(t)

	slots := radios.stop(t)
	outage := slots[firstAfter(t, slots, signalled):firstAfter(t, slots, min(restarted, earliestWake))]
	if len(outage) <= shortLookahead {
		t.Fatalf("the outage held only %d slots, too few to see the lease end", len(outage))
	}
	if pastLease := outage[shortLookahead:]; count(pastLease, played.silent) != len(pastLease) {
		t.Errorf("a radio held a grant after its lease of %d slots: %v", shortLookahead, outage)
	}
	resumed := slots[firstAfter(t, slots, restarted):]
	success := slices.IndexFunc(resumed, played.succeeded)
	if success < 0 {
		t.Fatal("no packet after the restart")
	}
	t.Logf("silent after %d slots of a lease of %d; restarted after %v; first packet %v later",
		slices.IndexFunc(outage, played.silent), shortLookahead,
		(restarted - signalled).Round(time.Millisecond), (resumed[success].began - restarted).Round(time.Millisecond))
}

func firstAfter(t *testing.T, slots []played, moment time.Duration) int {
	t.Helper()
	i := slices.IndexFunc(slots, func(p played) bool { return p.began > moment })
	if i < 0 {
		t.Fatalf("the trace ends before %v", moment)
	}
	return i
}
