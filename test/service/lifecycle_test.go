//go:build service

package service

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"slotgate/configs"
	"slotgate/internal/base/events"
	"slotgate/internal/testrig/vmrig"
)

func (h *host) testUpgrade(t *testing.T) {
	const newer = "9999.0.0"
	h.editConfig(t, "s/^eta = .*/eta = 0.04/")
	edited := string(h.ReadFile(t, configs.DefaultFile))
	radios := h.attach(t, longLookahead)

	h.InstallDeb(t, vmrig.BuildPackage(t, "deb-slotgate", "ARCH=amd64", "VERSION="+newer))
	if diff := cmp.Diff(edited, string(h.ReadFile(t, configs.DefaultFile))); diff != "" {
		t.Errorf("the upgrade changed the configuration:\n%s", diff)
	}
	snapshot := radios.awaitSuccess(t)
	wantPolicy(t, snapshot, 0.04, 0.3)
	if snapshot.Version != newer {
		t.Errorf("version %s is running, want %s", snapshot.Version, newer)
	}
	h.journal(t, "MESSAGE_ID="+events.Stopped.ID)
}

func (h *host) testPurge(t *testing.T) {
	h.Must(t, `systemctl enable slotgate-wifi@wlan0
		mkdir /usr/lib/python3/dist-packages/slotgate/__pycache__
		touch /usr/lib/python3/dist-packages/slotgate/__pycache__/compiled.pyc
		dpkg --remove slotgate`)
	if running := h.Run(t, "ps -o pid,args -u slotgate"); running.Code == 0 {
		t.Errorf("still running after the removal:\n%s", running.Stdout)
	}
	h.Must(t, "grep 'eta = 0.04' "+configs.DefaultFile+"; ls "+configs.DefaultStateDir+"/*")

	h.Must(t, "dpkg --purge slotgate")
	if diff := cmp.Diff(strings.Split(h.filesAtFirst, "\n"), strings.Split(h.listFiles(t), "\n")); diff != "" {
		t.Errorf("the purge left a difference (-before +after):\n%s", diff)
	}
	if left := h.Must(t, "systemctl list-units --all --no-legend 'slotgate*'; find /run -name '*slotgate*' -not -path '/run/systemd/*'"); left != "" {
		t.Errorf("the purge left:\n%s", left)
	}
}

// listFiles lists the disk and the accounts, but for the test's own files, logs, and the backups that dpkg and userdel keep.
func (h *host) listFiles(t *testing.T) string {
	t.Helper()
	return h.Must(t, `find /etc /usr /var /opt /srv /home -path /var/log -prune -o -path /var/tmp -prune -o ! -name '*-old' ! -name '*-' -print | sort
		cat /etc/passwd /etc/group /etc/shadow /etc/gshadow`)
}

// The steps are those of docs/install.md.
func (h *host) testMakeInstall(t *testing.T) {
	root := t.TempDir()
	vmrig.Make(t, "install", "DESTDIR="+root)
	h.CopyIn(t, root, "/")
	h.Must(t, "systemd-sysusers; systemctl enable --now slotgate; systemctl reload slotgate")
	wantText(t, h.Must(t, "readlink /proc/"+h.property(t, "MainPID")+"/exe"), "/usr/local/bin/slotgate")
}
