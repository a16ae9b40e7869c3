package wifi

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
)

// stepTolerance is far above the noise of reading two clocks, and far below any guard.
const stepTolerance = 50 * time.Microsecond

// taiClock is the slot clock. Slewing moves the monotonic clock along with it,
// so a change in the offset between the two is a step, or a suspend.
type taiClock struct {
	read        func(clock int32) time.Duration
	least, most time.Duration // bounds on that offset, which a stall between readings widens
}

func newTAIClock() *taiClock {
	c := &taiClock{read: slotclock.Now}
	c.Stepped()
	return c
}

func (c *taiClock) Now() time.Duration { return c.read(unix.CLOCK_TAI) }

// Stepped returns how far the clock has jumped since the last call.
func (c *taiClock) Stepped() time.Duration {
	before, now, after := c.read(unix.CLOCK_MONOTONIC), c.Now(), c.read(unix.CLOCK_MONOTONIC)
	forward, back := now-after-c.most, now-before-c.least
	c.least, c.most = now-after, now-before
	switch {
	case forward > stepTolerance:
		return forward
	case back < -stepTolerance:
		return back
	}
	return 0
}

// ClockState is what the time service has told the kernel.
type ClockState struct {
	Synchronised bool
	Error        time.Duration // its estimate
	TAIOffset    time.Duration // 0 unless it was given the leap seconds
}

// ReadClockState asks the kernel, and changes nothing.
func ReadClockState() (ClockState, error) {
	var timex unix.Timex
	if _, err := unix.Adjtimex(&timex); err != nil {
		return ClockState{}, fmt.Errorf("read the clock's state: %w", err)
	}
	return ClockState{
		Synchronised: timex.Status&unix.STA_UNSYNC == 0,
		Error:        time.Duration(timex.Esterror) * time.Microsecond,
		TAIOffset:    time.Duration(timex.Tai) * time.Second,
	}, nil
}

var (
	errUnsynchronised = errors.New("the system clock is not synchronised, so its slots will not line up with other hosts'")
	errCoarseClock    = errors.New("the system clock's estimated error is more than the guard time")
)

// ClockFix says how to get a clock that is good enough.
const ClockFix = "run PTP, or chrony with 'rtcsync' against a server on the local network"

// Fault says why the clock cannot hold slots to within a guard time, or is nil.
func (s ClockState) Fault(guard time.Duration) error {
	switch {
	case !s.Synchronised:
		return errUnsynchronised
	case s.Error > guard:
		return errCoarseClock
	}
	return nil
}
