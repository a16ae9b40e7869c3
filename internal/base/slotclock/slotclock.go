// Package slotclock reads and waits on the kernel's clocks. Go's timers round
// waits up to about a millisecond, which is too coarse for slots.
package slotclock

import (
	"errors"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// Now reads a clock such as unix.CLOCK_MONOTONIC or unix.CLOCK_TAI.
func Now(clock int32) time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(clock, &now) // fails only for an unknown clock
	return time.Duration(now.Nano())
}

// SleepUntil returns once the clock reads t or later.
func SleepUntil(clock int32, t time.Duration) {
	until := unix.NsecToTimespec(int64(t))
	for errors.Is(unix.ClockNanosleep(clock, unix.TIMER_ABSTIME, &until, nil), unix.EINTR) {
		continue
	}
}

// Sharpen ties the goroutine to its thread and takes away the thread's timer
// slack, which otherwise adds up to 50 µs to each sleep. The result undoes it.
func Sharpen() (restore func()) {
	runtime.LockOSThread()
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0)
	return func() {
		_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 0, 0, 0, 0)
		runtime.UnlockOSThread()
	}
}
