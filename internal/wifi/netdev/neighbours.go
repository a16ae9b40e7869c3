package netdev

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

// From the kernel's neighbour.h.
const (
	ndtaName  = 1
	ndtaParms = 6

	ndtpaIfindex         = 1
	ndtpaRetransTime     = 5
	ndtpaUnicastProbes   = 10
	ndtpaMulticastProbes = 11
)

// PaceNeighbours sets how often, and how many times, ARP and neighbour discovery ask before they give a host up.
func (t *TAP) PaceNeighbours(every time.Duration, probes uint32) error {
	parameters := Nest(ndtaParms, Word(ndtpaIfindex, uint32(t.index)),
		Word(ndtpaUnicastProbes, probes), Word(ndtpaMulticastProbes, probes),
		netlink.Attribute{Type: ndtpaRetransTime, Data: binary.NativeEndian.AppendUint64(nil, uint64(every.Milliseconds()))})
	for family, table := range map[byte]string{unix.AF_INET: "arp_cache", unix.AF_INET6: "ndisc_cache"} {
		name := netlink.Attribute{Type: ndtaName, Data: []byte(table + "\x00")}
		err := route(unix.RTM_SETNEIGHTBL, 0, []byte{family, 0, 0, 0}, []netlink.Attribute{name, parameters})
		if err != nil && !errors.Is(err, unix.ENOENT) { // a kernel with no IPv6
			return fmt.Errorf("set the timers of the TAP's %s: %w", table, err)
		}
	}
	return nil
}
