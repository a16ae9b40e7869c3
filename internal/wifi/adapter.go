// Package wifi makes an unmodified 802.11 card a radio of the slot protocol.
// Frames from a TAP interface go out by monitor injection in the granted slots,
// and the outcomes come from what the kernel heard. See docs/wifi-link.md.
package wifi

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"sync/atomic"
	"time"

	nl80211 "github.com/mdlayher/wifi"

	"slotgate/internal/wifi/card"
	"slotgate/internal/wifi/netdev"
	"slotgate/internal/wifi/trace"
)

const retryEvery = time.Second

// The kernel gives a neighbour up after 3 probes a second apart, which one burst of the primary can outlast.
const probeSlots, probes = 100, 10

// adapter is what outlives the card.
type adapter struct {
	Options
	mhz      int
	log      *slog.Logger
	warnings *warnings

	gate   gate
	daemon *daemonGate // nil on a node that only receives
	tap    *netdev.TAP
	link   *link
	trace  *trace.File
	counts counts
	tuner  card.Tuner

	status atomic.Pointer[string] // fresh for each second of progress
	ran    bool                   // the card has been in service
	outage string                 // why it is not, as last logged
}

// Run serves one card until ctx ends, and leaves the interface as it found it. log must not block.
func Run(ctx context.Context, o Options, log *slog.Logger) (err error) {
	o = o.withDefaults()
	if err := o.check(); err != nil {
		return err
	}
	a := &adapter{Options: o, log: log.With("radio", o.Name), gate: closedGate{}}
	a.mhz, _ = card.Frequency(o.Channel)
	a.warnings = newWarnings(a.log)
	defer func() { err = explain(errors.Join(err, a.close())) }()
	if err := a.open(); err != nil {
		return err
	}
	defer a.report(ctx)()
	return a.serve(ctx)
}

func (a *adapter) open() (err error) {
	if !a.ReceiveOnly {
		if a.daemon, err = openGate(a.Options, a.log); err != nil {
			return fmt.Errorf("--name: %w", err)
		}
		a.gate = a.daemon
	}
	if !a.Wait {
		// A wrong name or channel is the likelier mistake, and needs no privilege to find.
		if err = withNL80211(func(client *nl80211.Client) error { _, err := a.inspect(client); return err }); err != nil {
			return err
		}
	}
	if a.tap, err = netdev.OpenTAP(a.TAP, a.Queue, a.Addresses); err != nil {
		return err
	}
	if err = a.tap.PaceNeighbours(max(time.Second, probeSlots*a.Slot), probes); err != nil {
		return err
	}
	a.link = newLink(a.tap, a.Queue, &a.counts)
	a.trace, err = trace.Create(a.Trace, "verdict", "sent", "outcome", "frames", "own_network")
	return err
}

func (a *adapter) close() error {
	if a.daemon != nil {
		a.daemon.driver.Close()
	}
	if a.tap == nil {
		return nil
	}
	a.tap.Close()
	err := withNL80211(a.tuner.Restore)
	if errors.Is(err, card.ErrNoStack) || !a.ran && errors.Is(err, os.ErrPermission) {
		err = nil // nothing was changed, or nothing is left of it
	} else if err != nil {
		err = fmt.Errorf("restore %s: %w", a.Interface, err)
	}
	if a.ran {
		a.log.Info("stopped: " + a.counts.String())
	}
	return errors.Join(err, a.trace.Close())
}

// serve keeps the card in service, through whatever may pass.
func (a *adapter) serve(ctx context.Context) error {
	for {
		err := withNL80211(func(client *nl80211.Client) error { return a.session(ctx, client) })
		switch {
		case ctx.Err() != nil:
			return nil
		case isFatal(err), !a.ran && !a.Wait:
			return err
		case err.Error() != a.outage:
			a.outage = err.Error()
			a.log.Warn("waiting for the card: " + a.outage)
		}
		a.setStatus("waiting for the card: " + a.outage)
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(retryEvery):
		}
	}
}

func isFatal(err error) bool {
	var unfit unfitError
	return errors.As(err, &unfit) || errors.Is(err, os.ErrPermission) || errors.Is(err, netdev.ErrTAPGone)
}

// unfitError marks options that no waiting will make work on this card.
type unfitError struct{ error }

func explain(err error) error {
	switch {
	case errors.Is(err, os.ErrPermission):
		return fmt.Errorf("%w; this needs CAP_NET_ADMIN and CAP_NET_RAW: use sudo, or slotgate-wifi@.service", err)
	case errors.Is(err, card.ErrNoStack):
		return fmt.Errorf("%w; see 'slotgate doctor'", err)
	}
	return err
}

// withNL80211 dials afresh each time, as the wireless stack may have been reloaded.
func withNL80211(use func(*nl80211.Client) error) error {
	client, err := card.Dial()
	if err != nil {
		return err
	}
	defer client.Close()
	return use(client)
}

func (a *adapter) traceSlot(e evidence) {
	if a.trace == nil {
		return
	}
	verdict := [...]string{"no_grant", "wait", "transmit"}[e.verdict]
	a.trace.Add(e.number, verdict, strconv.FormatBool(e.sent > 0), e.outcome().String(), strconv.Itoa(e.sent), strconv.FormatBool(e.ownNetwork()))
}
