package hwsim

import (
	"fmt"
	"os"
	"slices"
	"time"

	"slotgate/internal/wifi/frame"
)

// maxRadios is a little more than the module can be loaded with.
const maxRadios = 128

// classDir lists the radios of every network namespace, which hwsim's own dump does not.
const classDir = "/sys/class/mac80211_hwsim"

// radio is a simulated card. Its place in radios is its user number on the channel.
type radio struct {
	id      frame.Addr // hwsim's address for it
	station frame.Addr // the address that it sends from, and acknowledges
	sent    bool
	ready   time.Duration // when its next frame may start
}

type radios []radio

// scan adds the radios that have not yet sent, by the addresses that hwsim gives them.
func (r *radios) scan(dir string) {
	entries, _ := os.ReadDir(dir) // without /sys, a radio is known from its first frame
	for _, entry := range entries {
		var n uint16
		if _, err := fmt.Sscanf(entry.Name(), "hwsim%d", &n); err == nil {
			r.find(frame.Addr{0x42, 0, 0, byte(n >> 8), byte(n)}, frame.Addr{0x02, 0, 0, byte(n >> 8), byte(n)})
		}
	}
}

// sender returns the user number of a frame's radio, or -1 if there is no room for it.
func (r *radios) sender(t transmission) int {
	user := r.find(t.radio, t.radio)
	if user < 0 {
		return user
	}
	(*r)[user].sent = true
	if _, from, ok := frame.Addresses(t.mpdu); ok {
		(*r)[user].station = from
	}
	return user
}

func (r *radios) find(id, station frame.Addr) int {
	if user := slices.IndexFunc(*r, func(known radio) bool { return known.id == id }); user >= 0 || len(*r) == maxRadios {
		return user
	}
	*r = append(*r, radio{id: id, station: station})
	return len(*r) - 1
}
