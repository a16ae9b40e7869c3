package card

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mdlayher/genetlink"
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
	found *Card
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
		t.found = c
	}
	// A packet socket holds an injected frame, headers and all, to the MTU.
	if err := netdev.SetMTU(c.Index, max(c.MTU, frame.MaxInjection)); err != nil {
		return fmt.Errorf("raise the MTU to %d: %w", frame.MaxInjection, err)
	}
	flags := []uint16{unix.NL80211_MNTR_FLAG_FCSFAIL, unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}
	if acknowledge {
		flags = append(flags, unix.NL80211_MNTR_FLAG_ACTIVE)
	}
	return configure(c.Index, wifi.InterfaceTypeMonitor, flags, true, mhz)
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
	var mhz int
	if was.Type == wifi.InterfaceTypeMonitor {
		// nl80211 cannot read a monitor's flags, so it gets the kernel's defaults.
		flags, mhz = []uint16{unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}, was.Frequency
	}
	if err = configure(present[i].Index, was.Type, flags, was.Up, mhz); errors.Is(err, ErrBlocked) {
		err = nil // the mode is back, and a blocked radio must stay down
	}
	return errors.Join(err, netdev.SetMTU(present[i].Index, was.MTU))
}

func configure(index int, mode wifi.InterfaceType, monitorFlags []uint16, up bool, mhz int) error {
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
	if mhz == 0 {
		return nil
	}
	return setChannel(index, mhz)
}

func setMode(index int, mode wifi.InterfaceType, monitorFlags []uint16) error {
	return command(unix.NL80211_CMD_SET_INTERFACE, index, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(unix.NL80211_ATTR_IFTYPE, uint32(mode))
		if len(monitorFlags) == 0 {
			return
		}
		attrs.Nested(unix.NL80211_ATTR_MNTR_FLAGS, func(nested *netlink.AttributeEncoder) error {
			for _, flag := range monitorFlags {
				nested.Flag(flag, true)
			}
			return nil
		})
	})
}

func setChannel(index, mhz int) error {
	err := command(unix.NL80211_CMD_SET_WIPHY, index, func(attrs *netlink.AttributeEncoder) {
		attrs.Uint32(unix.NL80211_ATTR_WIPHY_FREQ, uint32(mhz))
		attrs.Uint32(unix.NL80211_ATTR_WIPHY_CHANNEL_TYPE, unix.NL80211_CHAN_HT20)
	})
	if errors.Is(err, unix.EINVAL) {
		// HT20 lets the card decode more of its neighbours, but not every card has it.
		err = command(unix.NL80211_CMD_SET_WIPHY, index, func(attrs *netlink.AttributeEncoder) {
			attrs.Uint32(unix.NL80211_ATTR_WIPHY_FREQ, uint32(mhz))
		})
	}
	if err != nil {
		return fmt.Errorf("tune to %d MHz: %w", mhz, err)
	}
	return nil
}

// command sends one of the nl80211 commands that mdlayher/wifi lacks.
func command(cmd uint8, index int, fill func(*netlink.AttributeEncoder)) error {
	attrs := netlink.NewAttributeEncoder()
	attrs.Uint32(unix.NL80211_ATTR_IFINDEX, uint32(index))
	fill(attrs)
	data, err := attrs.Encode()
	if err != nil {
		return err
	}
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return err
	}
	defer conn.Close()
	family, err := conn.GetFamily(unix.NL80211_GENL_NAME)
	if err != nil {
		return err
	}
	request := genetlink.Message{Header: genetlink.Header{Command: cmd, Version: family.Version}, Data: data}
	_, err = conn.Execute(request, family.ID, netlink.Request|netlink.Acknowledge)
	return err
}
