package card

import (
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/netdev"
)

var hearEverything = []uint16{unix.NL80211_MNTR_FLAG_FCSFAIL, unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}

func tunePlain(index, mhz int) error {
	if err := configure(index, wifi.InterfaceTypeMonitor, hearEverything, true); err != nil {
		return err
	}
	if err := setChannel(index, mhz); err != nil {
		return err
	}
	got, err := frequencyOf(index)
	if err == nil && got != mhz {
		return fmt.Errorf("the card was tuned to %d MHz but reports %d MHz; use another card or kernel", mhz, got)
	}
	return err
}

// tuneActive brings the card up beside a companion, a plain monitor on the same radio. mac80211
// tunes the hardware only for a plain monitor that came up first, and only while that is up.
func tuneActive(c *Card, mhz int) error {
	if err := configure(c.Index, wifi.InterfaceTypeMonitor, append(slices.Clip(hearEverything), unix.NL80211_MNTR_FLAG_ACTIVE), false); err != nil {
		return err
	}
	companion, err := ensureCompanion(c)
	if err != nil {
		return fmt.Errorf("add the plain monitor %s: %w", companionName(c.PHY), err)
	}
	if err := tunePlain(companion, mhz); err != nil {
		return err
	}
	if err := bringUp(c.Index); err != nil {
		return err
	}
	return setChannel(c.Index, mhz) // a few drivers tune each monitor by itself
}

func companionName(phy int) string { return fmt.Sprintf("sgmon%d", phy) }

// ensureCompanion returns the companion's index. One that a killed process left is used again.
func ensureCompanion(c *Card) (int, error) {
	name := companionName(c.PHY)
	if link, err := net.InterfaceByName(name); err == nil {
		return link.Index, nil
	}
	index, err := addMonitor(c.Index, name)
	if err == nil && len(c.HardwareAddr) > 0 {
		// While it has the card's own address, the kernel gives a new interface another one.
		address := slices.Clone(c.HardwareAddr)
		address[0] = (address[0] | 0x02) ^ 0x04
		_ = netdev.SetAddress(index, address) // not every driver allows it, and the companion sends nothing
	}
	return index, err
}

func removeCompanion(c *Card) error {
	if link, _ := net.InterfaceByName(companionName(c.PHY)); link != nil {
		if _, err := command(unix.NL80211_CMD_DEL_INTERFACE, link.Index); err != nil {
			return fmt.Errorf("remove the plain monitor %s: %w", link.Name, err)
		}
	}
	return nil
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
	return bringUp(index)
}

func bringUp(index int) error {
	if err := netdev.SetUp(index, true); errors.Is(err, unix.ERFKILL) {
		return ErrBlocked
	} else if err != nil {
		return fmt.Errorf("bring the interface up: %w", err)
	}
	return nil
}
