package systemd

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"slotgate/internal/testrig/expect"
)

// watch runs a watchdog with a period of 4 s for 5.5 simulated seconds, and returns what systemd got.
func watch(t *testing.T, alive func(context.Context) error) []string {
	t.Helper()
	m := newManager(t)
	t.Setenv("WATCHDOG_USEC", "4000000")
	t.Setenv("WATCHDOG_PID", strconv.Itoa(os.Getpid()))
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 5500*time.Millisecond)
		defer cancel()
		expect.NoError(t, Watchdog(ctx, alive))
	})
	return m.all()
}

func fed(times int) []string { return slices.Repeat([]string{"WATCHDOG=1"}, times) }

func TestTheWatchdogIsFedFourTimesAPeriod(t *testing.T) {
	expect.Same(t, fed(6), watch(t, func(context.Context) error { return nil }))
}

func TestTheWatchdogIsFedOnlyWhileTheProbeSucceeds(t *testing.T) {
	probes := 0
	expect.Same(t, fed(2), watch(t, func(context.Context) error {
		if probes++; probes == 1 || probes == 5 {
			return nil
		}
		return errors.New("no answer")
	}))
}

func TestAHungProbeIsCutOffAndDoesNotFeed(t *testing.T) {
	probes := 0
	expect.Same(t, nil, watch(t, func(ctx context.Context) error {
		probes++
		<-ctx.Done()
		return ctx.Err()
	}))
	expect.Same(t, 6, probes)
}

func TestNoWatchdogWasAskedFor(t *testing.T) {
	for name, c := range map[string]struct {
		period, pid string
		malformed   bool
	}{
		"off systemd":     {},
		"another process": {period: "4000000", pid: strconv.Itoa(os.Getpid() + 1)},
		"malformed":       {period: "soon", malformed: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("WATCHDOG_USEC", c.period)
			t.Setenv("WATCHDOG_PID", c.pid)
			err := Watchdog(t.Context(), func(context.Context) error {
				t.Fatal("probed")
				return nil
			})
			expect.Same(t, c.malformed, err != nil)
		})
	}
}
