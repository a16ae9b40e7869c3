//go:build service

package service

import (
	"fmt"
	"testing"

	"slotgate/internal/base/events"
	"slotgate/internal/ops/status"
)

func (h *host) testReload(t *testing.T) {
	radios := h.attach(t, longLookahead)
	before := h.status(t)

	h.editConfig(t, "s/^eta = .*/eta = 0.008/; s/^theta = .*/theta = 0.2/")
	h.Must(t, "systemctl reload slotgate")
	after := h.status(t)
	wantPolicy(t, after, 0.008, 0.2)
	for i, radio := range after.Radios {
		if old := before.Radios[i]; radio.Predicted.Pc > 0.008*1.001 || old.Predicted.Pc < 0.009 || radio.Policy.Q == old.Policy.Q {
			t.Errorf("%s went from %+v %+v to %+v %+v", radio.Name, *old.Policy, old.Predicted, *radio.Policy, radio.Predicted)
		}
	}

	h.editConfig(t, "s/^eta = .*/eta = 2/; s/^theta = .*/theta = 0.3/")
	if result := h.Run(t, "systemctl reload slotgate"); result.Code == 0 {
		t.Error("systemctl reload succeeded with eta = 2")
	}
	wantText(t, fmt.Sprint(h.journal(t, "-p err MESSAGE_ID="+events.ReloadFailed.ID)[0]["MESSAGE"]), "slotgate.toml", "eta")
	h.Await(t, patience, "systemctl status slotgate --full | grep 'reload refused.*eta'")
	last := radios.awaitSuccess(t)
	wantPolicy(t, last, 0.008, 0.2)

	h.editConfig(t, "s/^eta = .*/eta = 0.03/")
	h.Must(t, "systemctl reload slotgate")
	wantPolicy(t, h.status(t), 0.03, 0.3)

	if last.PID != before.PID {
		t.Error("the daemon was restarted")
	}
	for _, radio := range last.Radios {
		if radio.Slots.Missing+radio.Slots.Unknown != 0 {
			t.Errorf("the daemon saw a gap in the slots of %s: %+v", radio.Name, radio.Slots)
		}
	}
	slots := radios.stop(t)
	if granted := count(slots, played.allGranted); granted != len(slots) {
		t.Errorf("only %d of %d slots had every grant", granted, len(slots))
	}
	t.Logf("three reloads in %d slots", len(slots))
}

func wantPolicy(t *testing.T, snapshot status.Snapshot, eta, theta float64) {
	t.Helper()
	if len(snapshot.Radios) != radioCount {
		t.Fatalf("%d radios are attached, want %d", len(snapshot.Radios), radioCount)
	}
	for _, radio := range snapshot.Radios {
		if p := radio.Policy; p == nil || p.Eta != eta || p.Theta != theta {
			t.Fatalf("%s follows %+v, want η = %v and θ = %v", radio.Name, p, eta, theta)
		}
	}
}

// The reload must find the daemon before the restart that moves it, after it, and with a file that cannot say where it is.
func (h *host) testMovedRuntimeDir(t *testing.T) {
	const dropIn = "/etc/slotgate/conf.d/moved.toml"
	h.WriteFile(t, "/run/systemd/system/slotgate.service.d/moved.conf", []byte("[Service]\nReadWritePaths=/run/elsewhere\n"), 0o644)
	t.Cleanup(func() {
		h.Must(t, "rm -r "+dropIn+` /run/systemd/system/slotgate.service.d
			systemctl daemon-reload; systemctl restart slotgate; rm -r /run/elsewhere`)
	})
	h.Must(t, `install -d -o slotgate -g slotgate /run/elsewhere
		echo 'runtime_dir = "/run/elsewhere"' >`+dropIn+`
		systemctl daemon-reload; systemctl reload slotgate
		systemctl restart slotgate; test -s /run/elsewhere/port
		systemctl reload slotgate`)
	if h.Run(t, "echo 'runtime_dir = ' >"+dropIn+"; systemctl reload slotgate").Code == 0 {
		t.Error("systemctl reload succeeded with a broken file")
	}
	h.journal(t, "MESSAGE_ID="+events.ReloadFailed.ID+" _PID="+h.property(t, "MainPID"))
}
