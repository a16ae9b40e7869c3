//go:build service

package service

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"slotgate/internal/base/events"
)

func (h *host) testOutsider(t *testing.T) {
	forger := filepath.Join(t.TempDir(), "forger")
	run(t, exec.Command("go", "build", "-tags", "service", "-o", forger, "./forger"))
	h.CopyIn(t, forger, "/tmp/forger")
	radios := h.attach(t, longLookahead)

	result := h.Run(t, as("outsider")+"slotgate emulate --name outsider --users 1 --slot 20ms --duration 1s")
	if result.Code == 0 || !strings.Contains(result.Stderr, `add that user to the group "slotgate"`) {
		t.Errorf("an outsider's emulator: %v", result)
	}
	tries := strings.Split(h.Must(t, as("outsider")+"/tmp/forger"), "\n")
	slices.Sort(tries)
	// The emulator's link has two ends.
	want := []string{"attach: denied", "report to a link: unreachable", "report to a link: unreachable", "report to the published port: denied"}
	if !slices.Equal(tries, want) {
		t.Errorf("an outsider's tries gave %q, want %q", tries, want)
	}
	if result := h.Run(t, as("outsider")+"slotgate reload"); result.Code == 0 {
		t.Error("an outsider reloaded the daemon")
	}

	snapshot := radios.awaitSuccess(t)
	for _, radio := range snapshot.Radios {
		if !strings.HasPrefix(radio.Name, "emu") || radio.Slots.Missing != 0 {
			t.Errorf("the outsider reached %s: %+v", radio.Name, radio.Slots)
		}
	}
	if denied := snapshot.Refused["denied"]; denied < 3 {
		t.Errorf("the daemon counted %d denials, want at least 3", denied)
	}
	h.journal(t, "MESSAGE_ID="+events.Refused.ID+" PEER_UID=$(id -u outsider)")

	// The same messages work for a member, with no restart of the daemon.
	h.Must(t, "usermod -aG slotgate member")
	wantText(t, h.Must(t, as("member")+"/tmp/forger"), "attach: granted")
}

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, output)
	}
	return string(output)
}
