//go:build service

package service

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"slotgate/internal/base/events"
)

func (h *host) testInstalled(t *testing.T) {
	wantText(t, h.Must(t, "systemctl show slotgate"),
		"ActiveState=active\n", "UnitFileState=enabled\n", "Type=notify\n", "StatusText=No radio attached")
	wantText(t, h.Must(t, as("outsider")+"slotgate status --json"), `"pid": `+h.property(t, "MainPID"))
	if complaints := h.Must(t, "systemd-analyze verify --man=no slotgate.service 2>&1"); complaints != "" {
		t.Errorf("systemd-analyze verify: %s", complaints)
	}
	h.Must(t, `cd /usr/share
		ls man/man1/slotgate.1.gz man/man5/slotgate.toml.5.gz fish/vendor_completions.d/slotgate.fish
		ls slotgate/prometheus/slotgate-alerts.yml slotgate/examples/beacons.csv
		ls -L zsh/vendor-completions/_slotgate /usr/lib/python3/dist-packages/slotgate/__init__.py
		source bash-completion/completions/slotgate; complete -p slotgate`)
}

func (h *host) testSandbox(t *testing.T) {
	report := h.Must(t, "systemd-analyze security slotgate.service")
	exposure := regexp.MustCompile(`Overall exposure level for slotgate.service: ([0-9.]+)`).FindStringSubmatch(report)
	if exposure == nil || number(t, exposure[1]) > 1.8 {
		t.Fatalf("want an exposure of at most 1.8:\n%s", report)
	}
	t.Log(exposure[0])
	wantText(t, h.Must(t, "cat /proc/"+h.property(t, "MainPID")+"/status"),
		"Uid:\t"+h.Must(t, "id -u slotgate")+"\t", "CapBnd:\t0000000000000000", "NoNewPrivs:\t1", "Seccomp:\t2")
}

func (h *host) testJournal(t *testing.T) {
	h.declareChannel(t)
	radios := h.attach(t, longLookahead)
	entry := h.journal(t, "RADIO=emu1 MESSAGE_ID="+events.Recomputed.ID)[0]
	for _, field := range []string{"Q", "R", "N_HAT"} {
		if number(t, fmt.Sprint(entry[field])) <= 0 {
			t.Errorf("%s is not positive in %v", field, entry)
		}
	}
	for field, want := range map[string]string{"ETA": "0.02", "THETA": "0.1", "PRIORITY": "6", "_TRANSPORT": "journal"} {
		if entry[field] != want {
			t.Errorf("%s is not %s in %v", field, want, entry)
		}
	}
	h.Await(t, patience, fmt.Sprintf("systemctl status slotgate | grep 'Status: \"%d radios attached'", radioCount))

	radios.stop(t)
	h.journal(t, "RADIO=emu1 MESSAGE_ID="+events.Attached.ID)
	h.journal(t, "RADIO=emu1 MESSAGE_ID="+events.Detached.ID)
	if text := h.Must(t, "journalctl -u slotgate RADIO=emu1"); strings.Contains(text, "emu0") {
		t.Errorf("another radio's entries match:\n%s", text)
	}
}

// The sandbox must leave the listener, and what the process's own metrics read.
func (h *host) testMetrics(t *testing.T) {
	h.Must(t, "echo 'metrics.listen = 9493' >/etc/slotgate/conf.d/metrics.toml; systemctl reload slotgate")
	page := h.Must(t, `printf 'GET /metrics HTTP/1.0\r\n\r\n' | socat -t 30 - TCP:127.0.0.1:9493,shut-none`)
	wantText(t, page, "200 OK", "\nslotgate_", "\nprocess_start_time_seconds ")
}
