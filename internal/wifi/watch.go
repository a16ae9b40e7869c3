package wifi

import (
	"context"
	"errors"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi/card"
)

const (
	watchEvery = time.Second
	// The rules need a dump of every radio, and meanwhile the kernel enforces them.
	rulesEvery = 5
)

var errRulesChanged = errors.New("the regulatory domain changed")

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
		err := a.tuner.Check(client)
		if err == nil && n%rulesEvery == 0 {
			err = a.checkRules(client, c)
		}
		if err != nil {
			return err
		}
	}
}

func (a *adapter) checkRules(client *nl80211.Client, was *card.Card) error {
	c, err := a.inspect(client)
	if err == nil && a.acknowledges(c) != a.acknowledges(was) {
		return errRulesChanged
	}
	return err
}
