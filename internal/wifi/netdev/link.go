// Package netdev drives the two network interfaces of the Wi-Fi adapter: the
// TAP that programs use, and the card's monitor interface.
package netdev

import (
	"encoding/binary"
	"net"
	"net/netip"

	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

// SetUp brings an interface up or down.
func SetUp(index int, up bool) error {
	var flags uint32
	if up {
		flags = unix.IFF_UP
	}
	return changeLink(index, flags, unix.IFF_UP)
}

// SetMTU sets the size of an interface's largest packet.
func SetMTU(index, mtu int) error {
	return changeLink(index, 0, 0, Word(unix.IFLA_MTU, uint32(mtu)))
}

// SetAddress sets an interface's MAC address.
func SetAddress(index int, address net.HardwareAddr) error {
	return changeLink(index, 0, 0, netlink.Attribute{Type: unix.IFLA_ADDRESS, Data: address})
}

// IsUp says whether an interface is there and up.
func IsUp(name string) bool {
	request, err := unix.NewIfreq(name)
	if err == nil {
		err = withSocket(func(fd int) error { return unix.IoctlIfreq(fd, unix.SIOCGIFFLAGS, request) })
	}
	return err == nil && request.Uint16()&unix.IFF_UP != 0
}

// Driver returns the name of an interface's driver. It asks by ethtool, as
// /sys may show another network namespace.
func Driver(name string) (driver string, err error) {
	err = withSocket(func(fd int) error {
		info, err := unix.IoctlGetEthtoolDrvinfo(fd, name)
		if err == nil {
			driver = unix.ByteSliceToString(info.Driver[:])
		}
		return err
	})
	return driver, err
}

func withSocket(ioctl func(fd int) error) error {
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	return ioctl(fd)
}

func changeLink(index int, flags, changed uint32, attrs ...netlink.Attribute) error {
	header := make([]byte, unix.SizeofIfInfomsg)
	binary.NativeEndian.PutUint32(header[4:], uint32(index))
	binary.NativeEndian.PutUint32(header[8:], flags)
	binary.NativeEndian.PutUint32(header[12:], changed)
	return route(unix.RTM_SETLINK, 0, header, attrs)
}

func addAddress(index int, address netip.Prefix) error {
	header := []byte{unix.AF_INET6, byte(address.Bits()), 0, unix.RT_SCOPE_UNIVERSE}
	if address.Addr().Is4() {
		header[0] = unix.AF_INET
	}
	header = binary.NativeEndian.AppendUint32(header, uint32(index))
	return route(unix.RTM_NEWADDR, netlink.Create|netlink.Replace, header,
		[]netlink.Attribute{{Type: unix.IFA_LOCAL, Data: address.Addr().AsSlice()}})
}

func route(kind netlink.HeaderType, flags netlink.HeaderFlags, header []byte, attrs []netlink.Attribute) error {
	encoded, err := netlink.MarshalAttributes(attrs)
	if err != nil {
		return err
	}
	conn, err := netlink.Dial(unix.NETLINK_ROUTE, nil)
	if err != nil {
		return err
	}
	defer conn.Close()
	_, err = conn.Execute(netlink.Message{
		Header: netlink.Header{Type: kind, Flags: netlink.Request | netlink.Acknowledge | flags},
		Data:   append(header, encoded...),
	})
	return err
}

// Word is a netlink attribute of 32 bits.
func Word(kind uint16, value uint32) netlink.Attribute {
	return netlink.Attribute{Type: kind, Data: binary.NativeEndian.AppendUint32(nil, value)}
}

// Nest is a netlink attribute that holds a few small ones.
func Nest(kind uint16, attrs ...netlink.Attribute) netlink.Attribute {
	data, _ := netlink.MarshalAttributes(attrs) // fails only past 64 kB
	return netlink.Attribute{Type: kind | netlink.Nested, Data: data}
}
