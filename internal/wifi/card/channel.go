package card

import (
	"fmt"
	"slices"

	"github.com/mdlayher/wifi"
)

// DefaultChannel is open for sending in every regulatory domain.
const DefaultChannel = 1

// Frequency turns a 2.4 or 5 GHz channel number, or a frequency in MHz, into MHz.
func Frequency(channel int) (int, error) {
	switch {
	case channel >= 1 && channel <= 13:
		return 2407 + 5*channel, nil
	case channel == 14:
		return 2484, nil
	case channel >= 32 && channel <= 177:
		return 5000 + 5*channel, nil
	case channel >= 2000 && channel <= 7200:
		return channel, nil
	}
	return 0, fmt.Errorf("--channel is %d; give a channel's number, such as 6 or 36, or its frequency in MHz, such as 5955", channel)
}

// CanTune says why the card cannot listen on a frequency, or is nil.
func (c *Card) CanTune(mhz int) error {
	switch channel, found := c.channel(mhz); {
	case !found:
		return fmt.Errorf("%s has no channel at %d MHz; %s", c.Name, mhz, c.advice())
	case channel.Disabled:
		return fmt.Errorf("the regulatory domain %s disables %d MHz; %s", c.Region, mhz, c.advice())
	}
	return nil
}

// CanSend says why the card may not transmit on a frequency, or is nil.
// The kernel would drop such frames without a word.
func (c *Card) CanSend(mhz int) error {
	const forbids = "the regulatory domain %s forbids sending on %d MHz (%s); %s"
	switch channel, _ := c.channel(mhz); {
	case channel.Disabled || channel.Frequency == 0:
		return c.CanTune(mhz)
	case channel.RadarDetection:
		return fmt.Errorf(forbids, c.Region, mhz, "it needs radar detection", c.advice())
	case channel.NoIR:
		return fmt.Errorf(forbids, c.Region, mhz, "no-IR: listening only", c.advice())
	}
	return nil
}

// OpenChannels lists the frequencies on which the card may transmit.
func (c *Card) OpenChannels() []int {
	var open []int
	for _, channel := range c.Channels {
		if !channel.Disabled && !channel.NoIR && !channel.RadarDetection && channel.Frequency >= 2000 {
			open = append(open, channel.Frequency)
		}
	}
	return open
}

func (c *Card) channel(mhz int) (wifi.FrequencyAttrs, bool) {
	i := slices.IndexFunc(c.Channels, func(f wifi.FrequencyAttrs) bool { return f.Frequency == mhz })
	if i < 0 {
		return wifi.FrequencyAttrs{}, false
	}
	return c.Channels[i], true
}

func (c *Card) advice() string {
	const setCountry = "set the country that you are in with 'iw reg set'"
	if open := c.OpenChannels(); len(open) > 0 {
		return fmt.Sprintf("use an open channel such as --channel %d, or %s", open[0], setCountry)
	}
	return setCountry
}
