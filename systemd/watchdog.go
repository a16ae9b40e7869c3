package systemd

import (
	"context"
	"fmt"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
)

// probesPerPeriod lets two probes in a row fail before systemd restarts the service.
const probesPerPeriod = 4

// Watchdog feeds systemd's watchdog each time that alive succeeds, until ctx ends.
// The context of each call to alive ends when the next is due.
//
// If systemd asked for no watchdog, it returns at once and never calls alive.
// Its only error is a malformed request.
func Watchdog(ctx context.Context, alive func(context.Context) error) error {
	period, err := daemon.SdWatchdogEnabled(false)
	if err != nil {
		return fmt.Errorf("read the watchdog's period: %w", err)
	}
	if period == 0 {
		return nil
	}
	interval := period / probesPerPeriod
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		feedIfAlive(ctx, interval, alive)
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

func feedIfAlive(ctx context.Context, limit time.Duration, alive func(context.Context) error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if alive(ctx) == nil {
		_ = notify(daemon.SdNotifyWatchdog) // the next probe tries again
	}
}
