package wifi

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"slotgate/systemd"
)

const reportEvery = 5 * time.Second

// counts are totals since the adapter started.
type counts struct {
	slots    uint64
	attempts uint64
	acked    uint64
	held     uint64 // times that a frame missed a granted slot, as it would have overrun it
	late     uint64 // attempts that the card finished after their slot
	received uint64
	copies   uint64 // frames received again, and not passed on
	dropped  uint64 // no room in the queue, too large, or no peer
	damaged  uint64 // frames with a wrong checksum that the card did not flag
	worst    worstLag
}

func (c counts) String() string {
	return fmt.Sprintf("slots=%d attempts=%d acked=%d held=%d late=%d received=%d copies=%d dropped=%d damaged=%d peer_lag=%v",
		c.slots, c.attempts, c.acked, c.held, c.late, c.received, c.copies, c.dropped, c.damaged, c.worst.lag)
}

func (a *adapter) setStatus(text string) { a.status.Store(&text) }

// report does what may block, away from the slot loop: it talks to systemd and watches the clock.
func (a *adapter) report(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var tasks sync.WaitGroup
	_ = systemd.Ready() // the TAP exists, so units that use it may start
	tasks.Go(func() { a.feedWatchdog(ctx) })
	tasks.Go(func() {
		var clockFault error
		for ticks := time.Tick(reportEvery); ctx.Err() == nil; {
			clockFault = a.watchClock(clockFault)
			a.publishStatus(clockFault)
			select {
			case <-ctx.Done():
			case <-ticks:
			}
		}
	})
	return func() {
		cancel()
		tasks.Wait()
	}
}

func (a *adapter) feedWatchdog(ctx context.Context) {
	var seen *string
	err := systemd.Watchdog(ctx, func(context.Context) error {
		last := seen
		if seen = a.status.Load(); seen == last {
			return errors.New("the slot loop is stuck")
		}
		return nil
	})
	if err != nil {
		a.log.Warn(err.Error())
	}
}

// watchClock logs each change in the clock's state.
func (a *adapter) watchClock(last error) error {
	state, err := ReadClockState()
	if err != nil {
		if last == nil {
			a.log.Warn(err.Error())
		}
		return err
	}
	switch fault := state.Fault(a.Guard); {
	case fault == nil && last != nil:
		a.log.Info("the system clock is synchronised")
	case !errors.Is(fault, last):
		a.log.Warn(fault.Error() + "; " + ClockFix)
	}
	return state.Fault(a.Guard)
}

func (a *adapter) publishStatus(clockFault error) {
	status := a.status.Load()
	switch {
	case status == nil:
	case clockFault != nil:
		_ = systemd.Status(*status + "; " + clockFault.Error())
	default:
		_ = systemd.Status(*status)
	}
}
