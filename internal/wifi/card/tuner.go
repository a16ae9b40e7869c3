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

// Why a card cannot be used for now.
var (
	ErrBlocked = errors.New("rfkill blocks the radio; run 'rfkill unblock wifi', and see to any hardware switch")
	ErrGone    = errors.New("the interface went down or was removed")
	ErrRetuned = errors.New("another program changed the interface's mode or channel; 'slotgate doctor' may name it")
)

// Lister is the part of wifi.Client that lists interfaces.
type Lister interface {
	Interfaces() ([]*wifi.Interface, error)
}

// Tuner puts an interface in monitor mode, and remembers how it found it.
type Tuner struct {
	found   *Card
	channel []netlink.Attribute // if it was a monitor with one

	mhz    int
	active bool
}

// Tune leaves the card up, in monitor mode and on a 20 MHz channel that has been read
// back. With acknowledge, it answers frames to its address. Tune may be called again.
func (t *Tuner) Tune(c *Card, mhz int, acknowledge bool) error {
	switch {
	case !c.Monitor:
		return fmt.Errorf("the driver %s has no monitor mode; use another card", c.Driver)
	case len(c.Siblings) > 0:
		return fmt.Errorf("%s shares its radio with %s; take that down with 'ip link set %s down'",
			c.Name, strings.Join(c.Siblings, " and "), c.Siblings[0])
	}
	if err := t.remember(c); err != nil {
		return err
	}
	t.mhz, t.active = mhz, acknowledge
	// A packet socket holds an injected frame, headers and all, to the MTU.
	if err := netdev.SetMTU(c.Index, max(c.MTU, frame.MaxInjection)); err != nil {
		return fmt.Errorf("raise the MTU to %d: %w", frame.MaxInjection, err)
	}
	if acknowledge {
		return tuneActive(c, mhz)
	}
	if err := removeCompanion(c); err != nil {
		return err
	}
	return tunePlain(c.Index, mhz)
}

func (t *Tuner) remember(c *Card) error {
	if t.found != nil && t.found.is(&c.Interface) {
		return nil
	}
	channel, err := monitorChannel(c)
	if err != nil {
		return fmt.Errorf("read the interface's channel: %w", err)
	}
	if t.found != nil {
		err = removeCompanion(t.found)
	}
	t.found, t.channel = c, channel
	return err
}

// Check says why the card is no longer as Tune left it, or is nil. nl80211 announces
// no change of a monitor's channel, so it must be called from time to time.
func (t *Tuner) Check(client Lister) error {
	present, err := t.locate(client)
	switch {
	case err != nil:
		return err
	case present == nil || !netdev.IsUp(present.Name):
		return ErrGone
	case present.Type != wifi.InterfaceTypeMonitor, t.active && !netdev.IsUp(companionName(t.found.PHY)):
		return ErrRetuned
	case present.Frequency == t.mhz:
		return nil
	case present.Frequency == 0 && t.active && setChannel(present.Index, t.mhz) == nil:
		// Linux 7.3 names no channel while an active monitor is up. Setting
		// it again undoes any change, and leaves a card that is right alone.
		return nil
	}
	return ErrRetuned
}

// locate returns the interface as it is now, or nil if it has gone.
func (t *Tuner) locate(client Lister) (*wifi.Interface, error) {
	present, err := client.Interfaces()
	if i := slices.IndexFunc(present, t.found.is); i >= 0 {
		return present[i], err
	}
	return nil, err
}

// Restore gives the interface the mode, state and MTU that it had before the first
// Tune, and a monitor its channel. An interface that has gone needs nothing.
func (t *Tuner) Restore(client *wifi.Client) error {
	was := t.found
	if was == nil {
		return nil
	}
	removal := removeCompanion(was)
	present, err := t.locate(client)
	if present == nil {
		return errors.Join(removal, err)
	}
	var flags []uint16
	if was.Type == wifi.InterfaceTypeMonitor {
		// nl80211 cannot read a monitor's flags, so it gets the kernel's defaults.
		flags = []uint16{unix.NL80211_MNTR_FLAG_CONTROL, unix.NL80211_MNTR_FLAG_OTHER_BSS}
	}
	switch err = configure(present.Index, was.Type, flags, was.Up); {
	case errors.Is(err, ErrBlocked):
		err = nil // the mode is back, and a blocked radio must stay down
	case err == nil && len(t.channel) > 0:
		_, err = command(unix.NL80211_CMD_SET_WIPHY, present.Index, t.channel...)
	}
	return errors.Join(removal, err, netdev.SetMTU(present.Index, was.MTU))
}
