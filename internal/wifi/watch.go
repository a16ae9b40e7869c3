package wifi

import (
	"context"
	"errors"
	"slices"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi/card"
)

const (
	watchEvery = time.Second
	// The rules need a dump of every radio, and meanwhile the kernel enforces them.
	rulesEvery = 5
)

var (
	errRetuned      = errors.New("another program changed the interface's mode or channel; 'slotgate doctor' may name it")
	errRulesChanged = errors.New("the regulatory domain changed")
)

// watch returns when the card is no longer as it was set up. nl80211 announces no change of a monitor's channel, so it polls.
func (a *adapter) watch(ctx context.Context, client *nl80211.Client, c *card.Card) error {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for n := 1; ; n++ {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
		err := a.checkTuning(client, c)
		if err == nil && n%rulesEvery == 0 {
			err = a.checkRules(client, c)
		}
		if err != nil {
			return err
		}
	}
}

func (a *adapter) checkTuning(client *nl80211.Client, c *card.Card) error {
	present, err := client.Interfaces()
	if err != nil {
		return err
	}
	i := slices.IndexFunc(present, func(ifi *nl80211.Interface) bool { return ifi.Device == c.Device })
	switch {
	case i < 0:
		return errInterfaceDown
	case present[i].Type != nl80211.InterfaceTypeMonitor, present[i].Frequency != a.mhz && present[i].Frequency != 0:
		return errRetuned // some drivers name no channel for a monitor
	}
	return nil
}

func (a *adapter) checkRules(client *nl80211.Client, was *card.Card) error {
	c, err := a.inspect(client)
	if err == nil && a.acknowledges(c) != a.acknowledges(was) {
		return errRulesChanged
	}
	return err
}
