package wifi

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	nl80211 "github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/frame"
	"slotgate/internal/wifi/netdev"
)

// inspect finds the card, and checks that it can do what is asked of it.
func (a *adapter) inspect(client *nl80211.Client) (*card.Card, error) {
	cards, err := card.List(client)
	if err != nil {
		return nil, err
	}
	c, err := card.Find(cards, a.Interface)
	if err != nil {
		return nil, err
	}
	return c, a.canUse(c)
}

func (a *adapter) canUse(c *card.Card) error {
	if a.ReceiveOnly {
		return c.CanTune(a.mhz)
	}
	if card.Mute(c.Driver) {
		return unfitError{fmt.Errorf("the driver %s throws injected frames away; use another card, or --receive-only", c.Driver)}
	}
	if err := c.CanSendOnce(); err != nil && !a.AllowRetries {
		return unfitError{err}
	}
	if err := a.timing(card.QuirksOf(c.Driver).Attempts).check(); err != nil {
		return unfitError{err}
	}
	return c.CanSend(a.mhz)
}

// acknowledges is false where sending is forbidden, as an ACK is a transmission too.
func (a *adapter) acknowledges(c *card.Card) bool { return c.ActiveMonitor && c.CanSend(a.mhz) == nil }

// session sets the card up, and runs slots until it is lost or ctx ends.
func (a *adapter) session(ctx context.Context, client *nl80211.Client) error {
	c, err := a.inspect(client)
	if err != nil {
		return err
	}
	energy, err := a.energySensor(client, c)
	if err != nil {
		return unfitError{err}
	}
	if err := a.tuner.Tune(c, a.mhz, a.acknowledges(c)); err != nil {
		return err
	}
	monitor, err := netdev.OpenMonitor(c.Index)
	if err != nil {
		return err
	}
	defer monitor.Close()
	if err := a.tap.Plug(c.HardwareAddr); err != nil {
		return err
	}
	defer func() { _ = a.tap.Unplug() }() // fails only if the TAP has gone
	defer a.gate.Restart()

	a.announce(c, energy != nil)
	return a.runSlots(ctx, c, &station{
		timing: a.timing(card.QuirksOf(c.Driver).Attempts), link: a.link, warnings: a.warnings,
		address: frame.Addr(c.HardwareAddr), mhz: a.mhz, maxFrames: a.MaxFrames, antenna: monitor, clock: newTAIClock(),
		gate: a.gate, energy: energy, trace: a.traceSlot,
	})
}

func (a *adapter) runSlots(ctx context.Context, c *card.Card, s *station) error {
	var watcher sync.WaitGroup
	defer watcher.Wait()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watcher.Go(func() {
		cancel(withNL80211(func(client *nl80211.Client) error { return a.watch(ctx, client, c) }))
	})
	for slots := 0; ctx.Err() == nil; slots++ {
		if slots%int(time.Second/a.Slot) == 0 {
			a.setStatus(a.describe())
		}
		if err := s.runSlot(); errors.Is(err, unix.ENETDOWN) || errors.Is(err, unix.ENXIO) {
			return card.ErrGone
		} else if err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// energySensor returns nil if the survey is not to be used.
func (a *adapter) energySensor(source card.Surveyor, c *card.Card) (*energySensor, error) {
	quirks := card.QuirksOf(c.Driver)
	switch {
	case a.Survey == SurveyOff, a.ReceiveOnly, a.Survey == SurveyAuto && quirks.Survey != card.SurveyTrusted:
		return nil, nil
	case quirks.Survey == card.SurveyUseless:
		return nil, fmt.Errorf("the survey of %s is of no use: %s; leave out --survey on", c.Driver, quirks.SurveyNote)
	}
	survey, err := card.NewSurvey(source, c, a.mhz)
	if err != nil {
		return nil, fmt.Errorf("%w; leave out --survey on", err)
	}
	sensor := &energySensor{survey: survey, threshold: max(busyThreshold, a.Slot/guardShare), required: a.Survey == SurveyOn, warnings: a.warnings}
	if quirks.SurveyRoundsDown {
		sensor.rounding = time.Millisecond
	}
	return sensor, nil
}

func (a *adapter) announce(c *card.Card, survey bool) {
	a.ran, a.outage = true, ""
	a.log.Info("the card is in service", "interface", c.Name, "driver", c.Driver, "address", c.HardwareAddr.String(),
		"mhz", a.mhz, "tap", a.TAP, "slot", a.Slot, "survey", survey)
	if err := c.CanSend(a.mhz); err != nil {
		a.log.Warn("the card listens but does not acknowledge: " + err.Error())
	} else if !c.ActiveMonitor {
		a.log.Warn("the card has no active monitor mode, so it cannot acknowledge: peers will count every frame to it as a failure")
	}
}

func (a *adapter) describe() string {
	state := "gated by the daemon"
	if a.daemon == nil {
		state = "receiving only"
	} else if a.daemon.radio.Err() != nil {
		state = "silent: no daemon"
	}
	return fmt.Sprintf("%s on %d MHz, %s; %v", a.TAP, a.mhz, state, a.counts)
}
