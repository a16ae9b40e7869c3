package emulator

import (
	"context"
	"errors"
	"time"

	"slotgate/nlbridge"
)

const (
	// attachTimeout leaves time for a daemon that was started at the same moment.
	attachTimeout = 3 * time.Second
	attachPause   = 2 * time.Millisecond
)

// fleet is the radios on the channel, and their links to the daemon.
type fleet struct {
	config  Config
	drivers []*nlbridge.Driver
	radios  []*nlbridge.Radio
}

// resize attaches or detaches the highest-numbered radios until there are n.
func (f *fleet) resize(n int) error {
	for len(f.radios) > n {
		f.radios[len(f.radios)-1].Detach()
		f.radios = f.radios[:len(f.radios)-1]
	}
	for i := len(f.radios); i < n; i++ {
		link := i / f.config.PerLink
		if link == len(f.drivers) {
			f.drivers = append(f.drivers, nlbridge.NewDriver(f.config.RuntimeDir))
		}
		radio, err := f.drivers[link].Attach(f.config.radio(i))
		if err != nil {
			return err
		}
		f.radios = append(f.radios, radio)
	}
	return nil
}

func (f *fleet) exchange() {
	for _, driver := range f.drivers {
		driver.Exchange()
	}
}

// awaitAttachment returns once every radio holds a grant for slot 0, or says why one does not.
func (f *fleet) awaitAttachment(ctx context.Context) error {
	for _, radio := range f.radios {
		radio.Decide(0)
	}
	for start := time.Now(); ctx.Err() == nil; time.Sleep(attachPause) {
		f.exchange()
		if err := f.trouble(); err == nil || errors.Is(err, nlbridge.ErrRefused) || time.Since(start) > attachTimeout {
			return err
		}
	}
	return nil
}

// awaitGrants is the dead air that a look-ahead of 1 needs at the start of each slot.
func (f *fleet) awaitGrants(slot uint64, until time.Duration) {
	for i, radio := range f.radios {
		for radio.Decide(slot) == nlbridge.NoGrant && now() < until {
			f.drivers[i/f.config.PerLink].Wait(until - now())
		}
	}
}

// trouble says why some radio is not being served, preferring a refusal.
func (f *fleet) trouble() (trouble error) {
	for _, radio := range f.radios {
		if err := radio.Err(); errors.Is(err, nlbridge.ErrRefused) {
			return err
		} else if trouble == nil {
			trouble = err
		}
	}
	return trouble
}

func (f *fleet) close() {
	for _, driver := range f.drivers {
		driver.Close()
	}
}
