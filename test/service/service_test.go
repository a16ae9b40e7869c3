//go:build service

// Package service tests slotgate as an operator meets it: installed from its
// packages or by make, and run by systemd.
package service

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"
	"time"

	"slotgate/configs"
	"slotgate/internal/ops/status"
	"slotgate/internal/testrig/vmrig"
)

const patience = 45 * time.Second

// host is the VM, with the ways in which the tests look at it.
type host struct {
	*vmrig.VM
	filesAtFirst string
}

// TestService follows one host from the install to the purge. Each step leaves
// the daemon running with no radio attached.
func TestService(t *testing.T) {
	h := &host{VM: vmrig.Boot(t, vmrig.Options{})}
	h.Must(t, "useradd -M -U outsider; useradd -M -U member")
	h.filesAtFirst = h.listFiles(t)
	h.InstallPackage(t)
	for _, step := range []struct {
		name string
		run  func(*testing.T)
	}{
		{"installed", h.testInstalled},
		{"manual", h.testManual},
		{"sandbox", h.testSandbox},
		{"idle watchdog", h.testIdleWatchdog},
		{"journal", h.testJournal},
		{"reload", h.testReload},
		{"listen first", h.testListenFirst},
		{"metrics", h.testMetrics},
		{"outsider", h.testOutsider},
		{"kill", h.testKill},
		{"watchdog", h.testWatchdog},
		{"moved runtime_dir", h.testMovedRuntimeDir},
		{"upgrade", h.testUpgrade},
		{"purge", h.testPurge},
		{"rpm", h.testRPM},
		{"make install", h.testMakeInstall},
	} {
		t.Run(step.name, step.run)
	}
}

func (h *host) property(t *testing.T, name string) string {
	t.Helper()
	return h.Must(t, "systemctl show slotgate --value -p "+name)
}

// moment reads a property that is a time on the guest's monotonic clock.
func (h *host) moment(t *testing.T, name string) time.Duration {
	t.Helper()
	return time.Duration(number(t, h.property(t, name))) * time.Microsecond
}

func (h *host) status(t *testing.T) (snapshot status.Snapshot) {
	t.Helper()
	decode(t, h.Must(t, "slotgate status --json"), &snapshot)
	return snapshot
}

// editConfig applies a sed command to the installed configuration.
func (h *host) editConfig(t *testing.T, command string) {
	t.Helper()
	h.Must(t, "sed -i "+vmrig.Quote(command)+" "+configs.DefaultFile)
}

// journal returns the unit's entries that match, oldest first, once there is one.
func (h *host) journal(t *testing.T, matches string) (entries []map[string]any) {
	t.Helper()
	for line := range strings.Lines(h.Await(t, patience, "journalctl -u slotgate -o json "+matches+" | grep .")) {
		var entry map[string]any
		decode(t, line, &entry)
		entries = append(entries, entry)
	}
	return entries
}

// as is the start of a command that runs as a user, with that user's groups.
func as(user string) string {
	return "setpriv --init-groups --reuid " + user + " --regid " + user + " "
}

func decode(t *testing.T, text string, into any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), into); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	n, err := strconv.ParseFloat(text, 64)
	check(t, err)
	return n
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}
