package card

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mdlayher/netlink"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// ErrBlocked means that rfkill has switched the radio off.
var ErrBlocked = errors.New("rfkill blocks the radio; run 'rfkill unblock wifi', and see to any hardware switch")

// Tuner puts an interface in monitor mode, and remembers how it found it.
type Tuner struct {
	found   *Card
	channel []netlink.Attribute // if it was a monitor with one
}

// Tune leaves the card up, in monitor mode and on a 20 MHz channel. With
// acknowledge, it answers frames to its address. Tune may be called again.
func (t *Tuner) Tune(c *Card, mhz int, acknowledge bool) error {
	switch {
	case !c.Monitor:
		return fmt.Errorf("the driver %s has no monitor mode; use another card", c.Driver)
	case len(c.Siblings) > 0:
		return fmt.Errorf("%s shares its radio with %s; take that down with 'ip link set %s down'",
			c.Name, strings.Join(c.Siblings, " and "), c.Siblings[0])
	}
	if t.found == nil || t.found.Device != c.Device {
		channel, err := monitorChannel(c)
		if err != nil {
			return fmt.Errorf("read the interface's channel: %w", err)
		}
		t.found, t.channel = c, channel
	}
	// A packet socket holds an injected frame, headers and all, to the MTU.
	if err := netdev.SetMTU(c.Index, max(c.MTU, frame.MaxInjection)); err != nil {
		return fmt.Errorf("raise the MTU to %d: %w", frame.MaxInjection, err)
	}
	flags := []uint16{unix.NL80211_MNTR_FLAG_FCSFAIL, unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}
	if acknowledge {
		flags = append(flags, unix.NL80211_MNTR_FLAG_ACTIVE)
	}
	if err := configure(c.Index, wifi.InterfaceTypeMonitor, flags, true); err != nil {
		return err
	}
	return setChannel(c.Index, mhz)
}

// Restore gives the interface the mode, state and MTU that it had before the first
// Tune, and a monitor its channel. An interface that has gone needs nothing.
func (t *Tuner) Restore(client *wifi.Client) error {
	was := t.found
	if was == nil {
		return nil
	}
	present, err := client.Interfaces()
	i := slices.IndexFunc(present, func(ifi *wifi.Interface) bool { return ifi.Device == was.Device })
	if err != nil || i < 0 {
		return err
	}
	var flags []uint16
	if was.Type == wifi.InterfaceTypeMonitor {
		// nl80211 cannot read a monitor's flags, so it gets the kernel's defaults.
		flags = []uint16{unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}
	}
	index := present[i].Index
	switch err = configure(index, was.Type, flags, was.Up); {
	case errors.Is(err, ErrBlocked):
		err = nil // the mode is back, and a blocked radio must stay down
	case err == nil && len(t.channel) > 0:
		_, err = command(unix.NL80211_CMD_SET_WIPHY, index, t.channel...)
	}
	return errors.Join(err, netdev.SetMTU(index, was.MTU))
}

func configure(index int, mode wifi.InterfaceType, monitorFlags []uint16, up bool) error {
	if err := netdev.SetUp(index, false); err != nil {
		return fmt.Errorf("take the interface down: %w", err)
	}
	if err := setMode(index, mode, monitorFlags); errors.Is(err, unix.EOPNOTSUPP) {
		return fmt.Errorf("set %v mode: %w; if the interface was made as a plain monitor, "+
			"delete it and add it again with 'type managed'", mode, err)
	} else if err != nil {
		return fmt.Errorf("set %v mode: %w", mode, err)
	}
	if !up {
		return nil
	}
	if err := netdev.SetUp(index, true); errors.Is(err, unix.ERFKILL) {
		return ErrBlocked
	} else if err != nil {
		return fmt.Errorf("bring the interface up: %w", err)
	}
	return nil
}
