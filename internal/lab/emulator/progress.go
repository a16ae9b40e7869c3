package emulator

import (
	"context"
	"slices"
	"time"

	"slotgate/internal/lab/channel"
)

const recentSlots = 2048

// Progress is a run as it stands.
type Progress struct {
	Result
	Elapsed time.Duration
	Recent  []channel.Slot // the latest slots, oldest first
	Trouble error          // why some radio is not being served, or nil
}

// Watch is Run with a call to show about every interval. The calls come from
// another goroutine, and are skipped while it is busy, so a slow terminal costs no slot.
func (e *Emulator) Watch(ctx context.Context, interval time.Duration, show func(Progress), observers ...func(*Played)) error {
	updates, shown := make(chan Progress, 1), make(chan struct{})
	go func() {
		defer close(shown)
		for progress := range updates {
			show(progress)
		}
	}()
	defer func() {
		close(updates)
		<-shown
	}()

	recent, due := make([]channel.Slot, 0, 2*recentSlots), interval
	return e.Run(ctx, append(observers, func(p *Played) {
		if len(recent) == cap(recent) {
			recent = append(recent[:0], recent[recentSlots:]...)
		}
		recent = append(recent, p.Slot)
		if elapsed := e.clock.elapsed(); elapsed >= due && len(updates) == 0 {
			due = elapsed.Truncate(interval) + interval
			updates <- Progress{e.Result(), elapsed, slices.Clone(recent), e.fleet.trouble()}
		}
	})...)
}
