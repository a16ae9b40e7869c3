// Package card finds out over nl80211 what a Wi-Fi card can do, sets it up for
// injection and puts it back, and reads its channel survey.
package card

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"

	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/netdev"
)

// ErrNoStack means that the kernel has no nl80211.
var ErrNoStack = errors.New("this kernel has no wireless stack (nl80211)")

// Card is a wireless interface and the radio under it, at one moment.
type Card struct {
	wifi.Interface
	Up            bool
	MTU           int
	Radio         string // such as phy0
	Driver        string
	Monitor       bool
	ActiveMonitor bool // it can acknowledge frames in monitor mode, and still hear
	Channels      []wifi.FrequencyAttrs
	Region        string
	Siblings      []string // the radio's other interfaces that are up
}

// Dial connects to nl80211.
func Dial() (*wifi.Client, error) {
	client, err := wifi.New()
	if errors.Is(err, os.ErrNotExist) {
		return nil, ErrNoStack
	}
	return client, err
}

// List returns the wireless interfaces of this network namespace.
func List(client *wifi.Client) ([]*Card, error) {
	interfaces, err := client.Interfaces()
	if err != nil {
		return nil, fmt.Errorf("list the wireless interfaces: %w", err)
	}
	radios, err := client.PHYs()
	if err != nil {
		return nil, fmt.Errorf("list the radios: %w", err)
	}
	region := "(unknown)"
	if domain, err := client.GetRegulatoryDomain(); err == nil {
		region = domain.Region
	}
	var cards []*Card
	for _, ifi := range interfaces {
		radio := slices.IndexFunc(radios, func(p *wifi.PHY) bool { return p.Index == ifi.PHY })
		if ifi.Name != "" && ifi.Name != companionName(ifi.PHY) && radio >= 0 {
			driver, _ := netdev.Driver(ifi.Name) // QuirksOf is wary of a driver with no name
			cards = append(cards, describe(ifi, radios[radio], driver, region))
		}
	}
	noteSiblings(cards)
	slices.SortFunc(cards, func(a, b *Card) int { return strings.Compare(a.Name, b.Name) })
	return cards, nil
}

// Find picks a card by its interface's name.
func Find(cards []*Card, name string) (*Card, error) {
	var others []string
	for _, c := range cards {
		if c.Name == name {
			return c, nil
		}
		others = append(others, c.Name)
	}
	if len(others) == 0 {
		return nil, fmt.Errorf("there is no wireless interface %q, nor any other; plug the card in and load its driver", name)
	}
	return nil, fmt.Errorf("there is no wireless interface %q; this host has %s", name, strings.Join(others, ", "))
}

// is says whether ifi is this card's interface, whatever its name and index are now. The
// device's number holds the radio's in its upper half, which a 32-bit int loses.
func (c *Card) is(ifi *wifi.Interface) bool { return ifi.PHY == c.PHY && ifi.Device == c.Device }

func describe(ifi *wifi.Interface, radio *wifi.PHY, driver, region string) *Card {
	c := &Card{Interface: *ifi, Radio: radio.Name, Driver: driver, Region: region}
	if link, err := net.InterfaceByIndex(ifi.Index); err == nil {
		c.Up, c.MTU = link.Flags&net.FlagUp != 0, link.MTU
	}
	c.Monitor = slices.Contains(radio.SupportedIftypes, wifi.InterfaceTypeMonitor)
	if features := radio.Extra[unix.NL80211_ATTR_FEATURE_FLAGS]; len(features) == 4 {
		c.ActiveMonitor = binary.NativeEndian.Uint32(features)&unix.NL80211_FEATURE_ACTIVE_MONITOR != 0 && !QuirksOf(c.Driver).DeafWhenActive
	}
	for _, band := range radio.BandAttributes {
		c.Channels = append(c.Channels, band.FrequencyAttributes...)
	}
	return c
}

func noteSiblings(cards []*Card) {
	for _, c := range cards {
		for _, other := range cards {
			if other != c && other.PHY == c.PHY && other.Up && other.Type != wifi.InterfaceTypeMonitor {
				c.Siblings = append(c.Siblings, other.Name)
			}
		}
	}
}
