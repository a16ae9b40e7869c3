//go:build service

package service

import (
	"testing"

	"slotgate/configs"
	"slotgate/internal/testrig/vmrig"
)

// The guest's rpm is Debian's. Its database is empty, so it cannot see that systemd is there.
const rpm = "rpm --dbpath /root/rpmdb --force-debian --nodeps "

// testRPM starts from a host without slotgate, and leaves no configuration behind.
func (h *host) testRPM(t *testing.T) {
	install := func(version string) {
		h.CopyIn(t, vmrig.BuildPackage(t, "rpm", "ARCH=amd64", "VERSION="+version), "/root/slotgate.rpm")
		h.Must(t, rpm+"--upgrade /root/slotgate.rpm")
	}
	install("1.2.0")
	h.Must(t, "systemctl enable --now slotgate; "+rpm+"--verify slotgate")
	h.editConfig(t, "s/^eta = .*/eta = 0.01/")
	h.Must(t, "systemctl reload slotgate")

	const newer = "1.2.0+3.gabc1234" // which rpm must take for the later one
	install(newer)
	if got := h.status(t).Version; got != newer {
		t.Errorf("version %s is running, want %s", got, newer)
	}
	h.Must(t, "systemctl is-enabled slotgate; grep '^eta = 0.01' "+configs.DefaultFile)

	h.Must(t, "systemctl enable slotgate-wifi@wlan0; "+rpm+"--erase slotgate")
	h.Must(t, "grep '^eta = 0.01' "+configs.DefaultFile+".rpmsave; test -d "+configs.DefaultStateDir+"; id slotgate")
	if left := h.Must(t, "pgrep -a -u slotgate || true; find /usr /etc/systemd -iname '*slotgate*'"); left != "" {
		t.Errorf("the removal left:\n%s", left)
	}
	h.Must(t, "rm -r /etc/slotgate")
}
