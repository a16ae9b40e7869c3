//go:build wifi

package wifi

import (
	"fmt"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func testCardFaults(t *testing.T) {
	r := radios[2]
	phy := r.sh(t, "cat /sys/class/net/%s/phy80211/name", r.iface())
	rfkill := r.sh(t, "sh -c 'cat /sys/class/ieee80211/%s/rfkill*/index'", phy)
	pid := r.pid(t)
	for _, fault := range []struct{ name, cause, logged, cure string }{
		{"down", "ip link set " + r.iface() + " down", "went down", "true"},
		{"retuned", "iw dev " + r.iface() + " set channel 11", "changed the interface's mode or channel", "true"},
		{"rfkill", "rfkill block " + rfkill, "rfkill blocks the radio", "rfkill unblock " + rfkill},
		{"removed", "iw dev " + r.iface() + " del", "there is no wireless interface",
			fmt.Sprintf("iw phy %s interface add %s type managed", phy, r.iface())},
	} {
		t.Run(fault.name, func(t *testing.T) {
			awaitLog := r.logFromNow(t)
			r.sh(t, "%s", fault.cause)
			awaitLog(fault.logged)
			r.sh(t, "%s", fault.cure)
			awaitLog("the card is in service")
			r.awaitPing(t)
		})
	}
	if r.pid(t) != pid {
		t.Error("the adapter was restarted; it should heal by itself")
	}
}

// testModuleReload takes the cards themselves away, and the wireless stack with them.
func testModuleReload(t *testing.T) {
	r := radios[0]
	pid, awaitLog := r.pid(t), r.logFromNow(t)
	sh(t, "modprobe -r mac80211_hwsim")
	awaitLog("waiting for the card")
	wantText(t, r.sh(t, "ip link show %s", r.tap()), "NO-CARRIER")
	loadCards(t)
	for _, r := range radios {
		r.awaitPing(t)
	}
	if r.pid(t) != pid {
		t.Error("the adapter was restarted; it should heal by itself")
	}
}

func testRegulatory(t *testing.T) {
	r := radios[2]
	r.stop(t)
	for channel, want := range map[int]string{52: "forbids sending on 5260 MHz", 5010: "no channel at 5010 MHz"} {
		out, err := r.try("timeout 100 slotgate wifi %s --channel %d", r.iface(), channel)
		if wantText(t, out, want, "--channel 2412"); err == nil {
			t.Errorf("channel %d was accepted", channel)
		}
	}
	out := r.start(t, "slotgate wifi --channel 52 --receive-only "+r.iface()).awaitText(t, "the card is in service").stop(t)
	wantText(t, out, "the card is in service", "listens but does not acknowledge")

	awaitLog := r.logFromNow(t)
	sh(t, "iw reg set DE")
	r.restartWith(t, "--channel 13")
	awaitLog("mhz=2472")
	sh(t, "iw reg set US")
	awaitLog("regulatory domain")
	sh(t, "iw reg set 00")
}

func testRestore(t *testing.T) {
	r := radios[2]
	state := func() string {
		return r.sh(t, "iw dev %s info | grep -E 'type|channel'", r.iface()) + r.sh(t, "ip -o link | grep -oE '^[0-9]+: [^ ]*|[<,]UP|mtu [0-9]+'")
	}
	wantText(t, state(), "type monitor", "2437 MHz", r.tap())
	r.stop(t)
	wantText(t, state(), "type managed")
	for _, before := range []string{
		"true",
		"ip link set $i up",
		"ip link set $i down; iw dev $i set type monitor; ip link set $i up; iw dev $i set channel 11",
		"iw dev $i set channel 11 HT40-",
		"ip link set $i down; iw dev $i set type managed",
	} {
		r.sh(t, "sh -ec 'i=%s; %s'", r.iface(), before)
		want := state()
		out := r.start(t, "slotgate wifi --channel 3 "+r.iface()).awaitText(t, "the card is in service").stop(t)
		wantText(t, out, "mhz=2422", "stopped")
		if got := state(); got != want {
			t.Errorf("after %q the interface was left as\n%s\nwant\n%s", before, got, want)
		}
	}
}

func testClock(t *testing.T) {
	r := radios[0]
	wantText(t, r.log(), "the system clock is not synchronised")
	awaitLog := r.logFromNow(t)
	_, err := unix.Adjtimex(&unix.Timex{Modes: unix.ADJ_STATUS | unix.ADJ_ESTERROR | unix.ADJ_MAXERROR, Esterror: 10})
	must(t, err)
	awaitLog("the system clock is synchronised")

	for _, step := range []time.Duration{-time.Hour, time.Hour + 7*time.Millisecond} {
		awaitLog := r.logFromNow(t)
		now := unix.NsecToTimeval(time.Now().Add(step).UnixNano())
		must(t, unix.Settimeofday(&now))
		awaitLog("the system clock was stepped")
		r.awaitPing(t)
	}

	awaitLog = r.logFromNow(t)
	r.next().restartWith(t, "--slot 25ms")
	r.awaitPing(t)
	awaitLog("a peer counts slots differently")
}
