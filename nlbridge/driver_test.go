package nlbridge

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"slotgate/histories"
)

func TestOutcomesReachTheSessionInOrder(t *testing.T) {
	server := startServer(t, t.TempDir())
	radio := newTestRadio(t, server.dir, "wlan0")
	radio.run(50)
	radio.Detach()

	eventually(t, "the radio has left", func() bool { return server.session("wlan0").detached == "it left" })
	var want []histories.Outcome
	for slot := range uint64(50) {
		want = append(want, outcomeOf(1000+slot))
	}
	if got := server.session("wlan0"); !slices.Equal(got.outcomes, want) || got.missing != 0 || got.late != 0 {
		t.Errorf("the session saw %v, %d missing and %d late", got.outcomes, got.missing, got.late)
	}
	if radio.Decide(radio.slot) != NoGrant || radio.Err() == nil {
		t.Error("a detached radio still holds its grant")
	}
}

func TestRadioFallsSilentAtTheEndOfItsLeaseAndReportsLateSlots(t *testing.T) {
	server := startServer(t, t.TempDir())
	radio := newTestRadio(t, server.dir, "wlan0")
	radio.exchangeUntil("it is attached", func() bool { return radio.Err() == nil })

	var got []Verdict
	for slot := radio.slot; slot < radio.slot+6; slot++ {
		got = append(got, radio.Decide(slot))
		radio.Report(slot, histories.Idle)
	}
	if want := []Verdict{Transmit, Transmit, Transmit, Transmit, NoGrant, NoGrant}; !slices.Equal(got, want) {
		t.Errorf("verdicts %v, want %v", got, want)
	}
	radio.link.Exchange()
	eventually(t, "two late slots are reported", func() bool { return server.session("wlan0").late == 2 })
}

func TestDriverWaitsForADaemonAndFollowsItsRestart(t *testing.T) {
	dir := t.TempDir()
	radio := newTestRadio(t, dir, "wlan0")
	radio.link.Exchange()
	if err := radio.Err(); radio.Decide(radio.slot) != NoGrant || !strings.Contains(err.Error(), "systemctl start slotgate") {
		t.Fatalf("with no daemon: %v", err)
	}
	for range 3 {
		server := startServer(t, dir)
		radio.run(10)
		server.stop()
		radio.Report(radio.slot, histories.Idle)
		radio.slot++
		radio.link.Exchange()
		if radio.Decide(radio.slot) != NoGrant {
			t.Fatal("the radio keeps its grant though it knows that the daemon is gone")
		}
	}
}

func TestSlotNumbersMayJumpAndRestart(t *testing.T) {
	server := startServer(t, t.TempDir())
	radio := newTestRadio(t, server.dir, "wlan0")
	radio.run(1)
	radio.slot += 1 << 40
	radio.run(5)
	if missing := server.session("wlan0").missing; missing != 1<<40-MaxLookahead {
		t.Errorf("%d slots are missing after the jump", missing)
	}
	radio.slot = 0
	radio.run(5)
	eventually(t, "a new session has the new slots", func() bool { return len(server.session("wlan0").outcomes) == 5 })
}

func TestANameIsRefusedWhileItsHolderLivesAndFreedByItsDeath(t *testing.T) {
	t.Parallel()
	server := startServer(t, t.TempDir())
	first, second := newTestRadio(t, server.dir, "wlan0"), newTestRadio(t, server.dir, "wlan0")
	first.run(1)
	second.exchangeUntil("the second is refused", func() bool { return errors.Is(second.Err(), ErrRefused) })
	first.run(1)

	first.link.hangUp(errClosed, time.Time{}) // as a killed process would, with no DETACH
	second.run(1)
}

func TestADeadDriverIsNoticed(t *testing.T) {
	t.Parallel()
	server := startServer(t, t.TempDir())
	radio := newTestRadio(t, server.dir, "wlan0")
	radio.run(1)
	radio.link.hangUp(errClosed, time.Time{})
	eventually(t, "its link is closed", func() bool { return server.linkCount.Load() == 0 })
	if cause := server.session("wlan0").detached; cause != causeDriverGone {
		t.Errorf("detached because %q", cause)
	}
}

func TestAFrozenDriverIsDetachedAndComesBack(t *testing.T) {
	t.Parallel()
	server := startServer(t, t.TempDir())
	radio := newTestRadio(t, server.dir, "wlan0")
	radio.run(1)
	eventually(t, "it times out", func() bool { return server.session("wlan0").detached == "it stopped reporting" })
	radio.run(10)
}

func TestManyRadiosShareALinkInSeveralDatagrams(t *testing.T) {
	server := startServer(t, t.TempDir())
	driver := NewDriver(server.dir)
	defer driver.Close()
	radios := make([]*Radio, 400)
	for i := range radios {
		radios[i], _ = driver.Attach(RadioInfo{Name: fmt.Sprint("r", i), Slot: time.Second, Lookahead: 1})
	}
	for slot := range uint64(3) {
		eventually(t, "all are granted", func() bool {
			driver.Exchange()
			waiting := slices.DeleteFunc(slices.Clone(radios), func(r *Radio) bool { return r.Decide(slot) == Transmit })
			return len(waiting) == 0
		})
		for _, radio := range radios {
			radio.Report(slot, histories.Busy)
		}
	}
	for why, count := range server.Refused() {
		if count != 0 {
			t.Errorf("%d messages refused as %s", count, why)
		}
	}
}

func TestAttachChecksItsInput(t *testing.T) {
	driver := NewDriver(t.TempDir())
	if _, err := driver.Attach(RadioInfo{Name: "taken", Slot: time.Second, Lookahead: 1}); err != nil {
		t.Fatal(err)
	}
	for want, info := range map[string]RadioInfo{
		"0 bytes":     {Name: "", Slot: time.Second, Lookahead: 1},
		"65 bytes":    {Name: strings.Repeat("x", 65), Slot: time.Second, Lookahead: 1},
		`"a\x1b[2J"`:  {Name: "a\x1b[2J", Slot: time.Second, Lookahead: 1},
		`"\xff"`:      {Name: "\xff", Slot: time.Second, Lookahead: 1},
		"slot of 1µs": {Name: "a", Slot: time.Microsecond, Lookahead: 1},
		"of 1025":     {Name: "a", Slot: time.Second, Lookahead: 1025},
		"already has": {Name: "taken", Slot: time.Second, Lookahead: 1},
	} {
		if _, err := driver.Attach(info); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want one with %s", info, err, want)
		}
	}
}

func TestABadPortFileIsNamed(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, portFileName), []byte("0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	radio := newTestRadio(t, dir, "wlan0")
	radio.link.Exchange()
	if err := radio.Err(); !strings.Contains(err.Error(), "does not hold a port number") {
		t.Error(err)
	}
}
