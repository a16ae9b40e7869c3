// Package doctor finds out whether this host and its Wi-Fi cards can run
// "slotgate wifi". It changes nothing and transmits nothing.
package doctor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	nl80211 "github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi"
	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/netdev"
)

// Examine checks the host and one wireless interface, or all of them if iface is "".
func Examine(iface, runtimeDir string) Report {
	return examine(host{os.DirFS("/")}, card.Dial, iface, runtimeDir)
}

type dialer func() (*nl80211.Client, error)

func examine(h host, dial dialer, iface, runtimeDir string) Report {
	if absolute, err := filepath.Abs(runtimeDir); err == nil {
		runtimeDir = absolute
	}
	r := Report{Interfaces: []Interface{}}
	stack := r.examineCards(h, dial, iface)
	clock, err := wifi.ReadClockState()
	r.Host = []Finding{stack, checkPermissions(h), checkTAP(h), checkClock(h, clock, err), checkDaemon(h, runtimeDir)}
	for _, i := range r.Interfaces {
		r.Ready = r.Ready || sound(i.Findings) && sound(r.Host)
	}
	return r
}

func (r *Report) examineCards(h host, dial dialer, iface string) Finding {
	const check, simulate = "wireless", "'modprobe mac80211_hwsim' simulates cards"
	client, err := dial()
	if errors.Is(err, card.ErrNoStack) {
		return fail(check, err.Error()+", so no Wi-Fi card can be used here",
			"load a card's driver, or boot a kernel with cfg80211 and mac80211; 'slotgate demo' needs neither")
	} else if err != nil {
		return fail(check, "nl80211 cannot be reached: "+err.Error(), "let this process use generic netlink")
	}
	defer client.Close()
	cards, err := card.List(client)
	if err != nil {
		return fail(check, err.Error(), "look for the driver's errors with 'dmesg'")
	}
	if len(cards) == 0 {
		return fail(check, "the kernel has a wireless stack, but this network namespace has no wireless interface",
			"plug a card in and load its driver; "+simulate)
	}
	if iface != "" {
		c, err := card.Find(cards, iface)
		if err != nil {
			return fail(check, err.Error(), "name one of those, or none to check them all")
		}
		cards = []*card.Card{c}
	}
	for _, c := range cards {
		r.Interfaces = append(r.Interfaces, Interface{c.Name, checkCard(h, c, sampleSurvey(client, c))})
	}
	return ok(check, "nl80211 answers")
}

func checkPermissions(h host) Finding {
	const check = "permissions"
	var missing []string
	for i, capability := range []int{unix.CAP_NET_ADMIN, unix.CAP_NET_RAW} {
		if h.capabilities()&(1<<capability) == 0 {
			missing = append(missing, []string{"CAP_NET_ADMIN", "CAP_NET_RAW"}[i])
		}
	}
	if len(missing) > 0 {
		return warn(check, "this user lacks "+strings.Join(missing, " and "),
			"run slotgate wifi with sudo, or as slotgate-wifi@IFACE.service, which has both")
	}
	return ok(check, "CAP_NET_ADMIN and CAP_NET_RAW are held")
}

func checkTAP(h host) Finding {
	if !h.exists(netdev.TunDevice) {
		return fail("tap", netdev.TunDevice+" is missing", "run 'modprobe tun', or give this container the device")
	}
	return ok("tap", netdev.TunDevice+" is there")
}

func checkClock(h host, state wifi.ClockState, err error) Finding {
	const check = "clock"
	if err != nil {
		return warn(check, err.Error(), "allow the adjtimex system call")
	}
	if fault := state.Fault(wifi.DefaultOptions().Slot / 10); fault != nil {
		return warn(check, fault.Error(), wifi.ClockFix)
	}
	detail := fmt.Sprintf("synchronised, with an estimated error of %v and a TAI offset of %v", state.Error, state.TAIOffset)
	if state.TAIOffset == 0 {
		return warn(check, detail+"; hosts that know the leap seconds will number the slots differently",
			leapSecondFix(h))
	}
	return ok(check, detail)
}

// leapSecondFix goes by the files that there are: Debian 13 moved right/UTC out of tzdata, and chrony before 4.6 cannot read the list.
func leapSecondFix(h host) string {
	const zones = "/usr/share/zoneinfo/"
	if h.exists(zones + "right/UTC") {
		return "add 'leapsectz right/UTC' to chrony.conf"
	}
	return "add 'leapseclist " + zones + "leap-seconds.list' to chrony.conf, which needs tzdata and chrony 4.6"
}

func checkDaemon(h host, runtimeDir string) Finding {
	if !h.daemonListens(runtimeDir) {
		return warn("daemon", "none is running at "+runtimeDir+" in this network namespace, so a radio would stay silent",
			"run 'systemctl start slotgate', or give --runtime-dir")
	}
	return ok("daemon", "running at "+runtimeDir)
}
