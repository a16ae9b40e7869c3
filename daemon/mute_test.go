package daemon_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/testkit"
)

func wantMuted(t *testing.T, d *testkit.Daemon, want ...bool) {
	t.Helper()
	air := testkit.NewLockstep(t, d.RuntimeDir, usual(len(want)))
	defer air.Close()
	air.Radio.Slot = time.Second // so that no pause makes it stale
	awaitPolicies(t, d, air)
	air.Play(5000)
	for i, radio := range d.Status().Radios {
		if silent := radio.Slots.Success+radio.Slots.Failure == 0; silent != want[i] || (radio.Verdict == status.Muted) != want[i] {
			t.Errorf("%s is %s, with %+v", radio.Name, radio.Verdict, radio.Slots)
		}
	}
}

func TestARadioThatIsAwayMayBeMutedButAMistypedOneMayNot(t *testing.T) {
	t.Parallel()
	d := testkit.StartDaemon(t, declared)
	wantMuted(t, d, false, false)
	d.Stop()
	d.Start()
	if err := status.Mute(t.Context(), d.RuntimeDir, []string{"step0", "stpe1"}, true); err == nil || !strings.Contains(err.Error(), `"stpe1"`) {
		t.Errorf("got %v", err)
	}
	if err := status.Mute(t.Context(), d.RuntimeDir, []string{"step1"}, true); err != nil {
		t.Fatal(err)
	}
	logged(t, d, "muted step1", "peer_uid=")
	d.Kill()
	d.Start()
	wantMuted(t, d, false, true)
}

func TestADamagedFileOfMutesMutesAll(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"", `{"version":1,"al`, `{"version":2,"all":false}`, `{}`, `{"version":1,"radios":["step0"]}`} {
		d := testkit.NewDaemon(t, declared)
		if err := os.Mkdir(d.StateDir, 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(d.StateDir, "muted.json"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		d.Start()
		logged(t, d, "muted.json", "slotgate unmute")
		wantMuted(t, d, true)
	}
}

func TestAMuteThatCannotBeSavedHoldsAndSaysSo(t *testing.T) {
	t.Parallel()
	d := testkit.NewDaemon(t, declared)
	if err := os.WriteFile(d.StateDir, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	d.Start()
	if err := status.Mute(t.Context(), d.RuntimeDir, nil, true); err == nil || !strings.Contains(err.Error(), "only until the daemon restarts") {
		t.Errorf("got %v", err)
	}
	wantMuted(t, d, true)
}
