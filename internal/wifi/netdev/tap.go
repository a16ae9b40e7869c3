package netdev

import (
	"errors"
	"fmt"
	"net"
	"net/netip"

	"golang.org/x/sys/unix"
)

// TunDevice makes TAP interfaces.
const TunDevice = "/dev/net/tun"

// TAPSlack is how many frames past its backlog a TAP may hold. The kernel frees the
// places of its ring in batches, so a ring of just the backlog would drop frames early.
const TAPSlack = 64

// ErrTAPGone means that somebody deleted the TAP interface.
var ErrTAPGone = errors.New("the TAP interface was deleted")

// TAP is an Ethernet interface whose frames this process carries. It never blocks.
type TAP struct {
	fd, index int
}

// OpenTAP makes the interface, up but with no carrier. The kernel has room for backlog frames for Read.
func OpenTAP(name string, backlog int, addresses []netip.Prefix) (*TAP, error) {
	fd, err := unix.Open(TunDevice, unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w; run 'modprobe tun'", TunDevice, err)
	}
	tap := &TAP{fd: fd}
	if err = tap.attach(name); err == nil {
		err = tap.configure(backlog, addresses)
	}
	if err != nil {
		tap.Close()
		return nil, fmt.Errorf("make the TAP interface %s: %w", name, err)
	}
	return tap, nil
}

func (t *TAP) attach(name string) error {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI)
	switch err := unix.IoctlIfreq(t.fd, unix.TUNSETIFF, request); {
	case errors.Is(err, unix.EBUSY):
		return errors.New("another process has it; stop the slotgate wifi that is already running")
	case errors.Is(err, unix.EINVAL):
		return errors.New("another kind of interface has that name; choose one with --tap")
	case err != nil:
		return err
	}
	link, err := net.InterfaceByName(name)
	if err == nil {
		t.index = link.Index
	}
	return err
}

func (t *TAP) configure(backlog int, addresses []netip.Prefix) error {
	length := Word(unix.IFLA_TXQLEN, uint32(backlog+TAPSlack))
	if err := errors.Join(t.Unplug(), changeLink(t.index, unix.IFF_UP, unix.IFF_UP, length)); err != nil {
		return err
	}
	for _, address := range addresses {
		if err := addAddress(t.index, address); err != nil {
			return fmt.Errorf("add the address %v: %w", address, err)
		}
	}
	return nil
}

// Plug gives the interface the card's address and a carrier.
func (t *TAP) Plug(address net.HardwareAddr) error {
	err := SetAddress(t.index, address)
	if errors.Is(err, unix.ENODEV) {
		return ErrTAPGone
	}
	return errors.Join(err, unix.IoctlSetPointerInt(t.fd, unix.TUNSETCARRIER, 1))
}

// Unplug takes the carrier away, as if a cable were pulled.
func (t *TAP) Unplug() error { return unix.IoctlSetPointerInt(t.fd, unix.TUNSETCARRIER, 0) }

// Read takes the next frame that the host wants sent, and returns 0 if there is none.
func (t *TAP) Read(b []byte) (int, error) {
	n, err := unix.Read(t.fd, b)
	switch {
	case errors.Is(err, unix.EAGAIN):
		return 0, nil
	case errors.Is(err, unix.EBADFD):
		return 0, ErrTAPGone
	}
	return max(n, 0), err
}

// Write hands a frame to the host.
func (t *TAP) Write(b []byte) (int, error) { return unix.Write(t.fd, b) }

// Close removes the interface, unless it was made beforehand as a persistent one.
func (t *TAP) Close() { _ = unix.Close(t.fd) }
