package card

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/netdev"
)

func setMode(index int, mode wifi.InterfaceType, monitorFlags []uint16) error {
	attrs := []netlink.Attribute{netdev.Word(unix.NL80211_ATTR_IFTYPE, uint32(mode))}
	if len(monitorFlags) > 0 {
		flags := make([]netlink.Attribute, len(monitorFlags))
		for i, flag := range monitorFlags {
			flags[i].Type = flag
		}
		attrs = append(attrs, netdev.Nest(unix.NL80211_ATTR_MNTR_FLAGS, flags...))
	}
	_, err := command(unix.NL80211_CMD_SET_INTERFACE, index, attrs...)
	return err
}

func setChannel(index, mhz int) error {
	frequency := netdev.Word(unix.NL80211_ATTR_WIPHY_FREQ, uint32(mhz))
	_, err := command(unix.NL80211_CMD_SET_WIPHY, index, frequency, netdev.Word(unix.NL80211_ATTR_WIPHY_CHANNEL_TYPE, unix.NL80211_CHAN_HT20))
	if errors.Is(err, unix.EINVAL) {
		// HT20 lets the card decode more of its neighbours, but not every card has it.
		_, err = command(unix.NL80211_CMD_SET_WIPHY, index, frequency)
	}
	if err != nil {
		return fmt.Errorf("tune to %d MHz: %w", mhz, err)
	}
	return nil
}

// frequencyOf returns an interface's frequency in MHz, or 0 if the kernel names none.
func frequencyOf(index int) (int, error) {
	attrs, err := command(unix.NL80211_CMD_GET_INTERFACE, index)
	return word(attrs, unix.NL80211_ATTR_WIPHY_FREQ), err
}

// addMonitor adds a plain monitor to an interface's radio, and returns its index.
func addMonitor(beside int, name string) (int, error) {
	attrs, err := command(unix.NL80211_CMD_NEW_INTERFACE, beside, netdev.Word(unix.NL80211_ATTR_IFTYPE, unix.NL80211_IFTYPE_MONITOR),
		netlink.Attribute{Type: unix.NL80211_ATTR_IFNAME, Data: []byte(name + "\x00")})
	return word(attrs, unix.NL80211_ATTR_IFINDEX), err
}

func word(attrs []netlink.Attribute, kind uint16) int {
	for _, a := range attrs {
		if a.Type == kind && len(a.Data) == 4 {
			return int(binary.NativeEndian.Uint32(a.Data))
		}
	}
	return 0
}

// monitorChannel returns the attributes that would give a monitor its present channel and width again.
func monitorChannel(c *Card) ([]netlink.Attribute, error) {
	if c.Type != wifi.InterfaceTypeMonitor || !c.Up {
		return nil, nil
	}
	kept := []uint16{
		unix.NL80211_ATTR_WIPHY_FREQ, unix.NL80211_ATTR_CHANNEL_WIDTH, unix.NL80211_ATTR_CENTER_FREQ1, unix.NL80211_ATTR_CENTER_FREQ2,
	}
	attrs, err := command(unix.NL80211_CMD_GET_INTERFACE, c.Index)
	return slices.DeleteFunc(attrs, func(a netlink.Attribute) bool { return !slices.Contains(kept, a.Type) }), err
}

// command sends one of the nl80211 commands that mdlayher/wifi lacks, and returns the attributes of any reply.
func command(cmd uint8, index int, attrs ...netlink.Attribute) ([]netlink.Attribute, error) {
	data, err := netlink.MarshalAttributes(append(attrs, netdev.Word(unix.NL80211_ATTR_IFINDEX, uint32(index))))
	if err != nil {
		return nil, err
	}
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	family, err := conn.GetFamily(unix.NL80211_GENL_NAME)
	if err != nil {
		return nil, err
	}
	request := genetlink.Message{Header: genetlink.Header{Command: cmd, Version: family.Version}, Data: data}
	replies, err := conn.Execute(request, family.ID, netlink.Request|netlink.Acknowledge)
	if err != nil || cmd != unix.NL80211_CMD_GET_INTERFACE && cmd != unix.NL80211_CMD_NEW_INTERFACE || len(replies) == 0 {
		return nil, err
	}
	return netlink.UnmarshalAttributes(replies[0].Data)
}
