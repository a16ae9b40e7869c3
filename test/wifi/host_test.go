//go:build wifi

package wifi

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"slotgate/internal/wifi/doctor"
)

func testDoctor(t *testing.T) {
	r := radios[0]
	wantText(t, r.sh(t, "slotgate doctor --runtime-dir %s", r.runtimeDir()), r.iface())
	var report doctor.Report
	must(t, json.Unmarshal([]byte(r.sh(t, "slotgate doctor %s --json --runtime-dir %s", r.iface(), r.runtimeDir())), &report))
	got := map[string]doctor.Status{}
	for _, f := range append(report.Host, report.Interfaces[0].Findings...) {
		got[f.Check] = f.Status
	}
	want := map[string]doctor.Status{
		"wireless": "ok", "permissions": "ok", "tap": "ok", "clock": "warn", "daemon": "ok",
		"driver": "ok", "monitor": "ok", "active_monitor": "ok", "retries": "ok", "survey": "warn",
		"channels": "ok", "rfkill": "ok", "managers": "ok",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}

	// This namespace has no card, and the daemon of /run/slotgate is in no other.
	out, err := try("slotgate doctor")
	if wantText(t, out, "has no wireless interface"); err == nil {
		t.Error("doctor passed a host with no card")
	}
	out, _ = r.try("setpriv --reuid 65534 slotgate doctor")
	wantText(t, out, "lacks CAP_NET_ADMIN and CAP_NET_RAW", "none is running at /run/slotgate")

	r.sh(t, "sh -ec 'iw dev %s interface add other type managed addr 02:00:00:00:99:00; ip link set other up'", r.iface())
	out, _ = r.try("slotgate doctor %s", r.iface())
	r.sh(t, "iw dev other del")
	wantText(t, out, "ip link set other down")
}

func testSandbox(t *testing.T) {
	r := radios[0]
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", r.pid(t)))
	must(t, err)
	const netAdminAndRaw = "0000000000003000"
	wantText(t, string(status), "CapBnd:\t"+netAdminAndRaw, "CapEff:\t"+netAdminAndRaw, "NoNewPrivs:\t1", "Seccomp:\t2")
	if user := sh(t, "ps -o uid= -p %d", r.pid(t)); user == "0" {
		t.Error("the adapter runs as root")
	}
	sh(t, "systemd-analyze security --threshold=25 %s", r.adapter())
	eventually(t, "the unit's status line", func() bool {
		_, err := try("systemctl show -P StatusText %s | grep 'gated by the daemon'", r.adapter())
		return err == nil
	})

	out, err := r.try("setpriv --reuid 65534 slotgate wifi %s --tap other", r.iface())
	if wantText(t, out, "needs CAP_NET_ADMIN"); err == nil {
		t.Error("it ran with no privilege")
	}
	out, _ = r.try("slotgate wifi %s", r.iface())
	wantText(t, out, "already running")
	r.awaitPing(t)
}
