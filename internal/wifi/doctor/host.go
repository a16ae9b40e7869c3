package doctor

import (
	"bytes"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// managers are the programs that take wireless interfaces in hand.
var managers = []string{"NetworkManager", "wpa_supplicant", "iwd", "hostapd", "connmand"}

// host reads /proc, /run and /sys.
type host struct{ root fs.FS }

func (h host) text(name string) string {
	data, _ := fs.ReadFile(h.root, strings.TrimPrefix(name, "/")) // what cannot be read shows nothing
	return string(bytes.TrimSpace(data))
}

func (h host) exists(name string) bool {
	_, err := fs.Stat(h.root, strings.TrimPrefix(name, "/"))
	return err == nil
}

// manager is a running program that does or may manage an interface.
type manager struct {
	name  string
	holds bool // it certainly has this interface
}

func (h host) managersOf(iface string, index int) []manager {
	var found []manager
	processes, _ := fs.Glob(h.root, "proc/[0-9]*/comm")
	for _, process := range processes {
		name := h.text(process)
		if !slices.Contains(managers, name) {
			continue
		}
		args := strings.Split(h.text(path.Dir(process)+"/cmdline"), "\x00")
		named := slices.Contains(args, iface) || slices.Contains(args, "-i"+iface) || h.exists("/run/"+name+"/"+iface)
		m := manager{name, named}
		if name == "NetworkManager" {
			state := h.text(fmt.Sprintf("/run/NetworkManager/devices/%d", index))
			m.holds = strings.Contains(state, "managed=true")
		}
		// These two take every interface unless told otherwise, and leave no sign of which.
		if (m.holds || name == "iwd" || name == "connmand") && !slices.Contains(found, m) {
			found = append(found, m)
		}
	}
	return found
}

// rfkill returns "hard", "soft", or "" if the radio is not blocked.
func (h host) rfkill(radio string) string {
	switches, _ := fs.Glob(h.root, "sys/class/ieee80211/"+radio+"/rfkill*")
	for _, dir := range switches {
		for _, kind := range []string{"hard", "soft"} {
			if h.text(dir+"/"+kind) == "1" {
				return kind
			}
		}
	}
	return ""
}

// daemonListens looks for the daemon's port among this network namespace's NETLINK_USERSOCK sockets.
func (h host) daemonListens(runtimeDir string) bool {
	const usersock = "2"
	port := h.text(path.Join(runtimeDir, "port"))
	for line := range strings.Lines(h.text("/proc/self/net/netlink")) {
		if fields := strings.Fields(line); len(fields) > 2 && fields[1] == usersock && fields[2] == port {
			return true
		}
	}
	return false
}

// capabilities returns the effective set.
func (h host) capabilities() (set uint64) {
	_, rest, _ := strings.Cut(h.text("/proc/self/status"), "CapEff:")
	_, _ = fmt.Sscanf(rest, "%x", &set)
	return set
}
