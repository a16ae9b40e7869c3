package wifi

import (
	"errors"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestStepsAreToldFromStalls(t *testing.T) {
	for name, test := range map[string]struct{ step, stall, want time.Duration }{
		"steady":                   {},
		"a stall between readings": {stall: time.Second},
		"below the tolerance":      {step: stepTolerance / 2},
		"forward":                  {step: ms, want: ms},
		"back":                     {step: -time.Hour, want: -time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			var monotonic, stall time.Duration
			offset := 400_000 * time.Hour
			clock := &taiClock{read: func(id int32) time.Duration {
				if monotonic += stall; id == unix.CLOCK_TAI {
					return monotonic + offset
				}
				return monotonic
			}}
			clock.Stepped()
			offset, stall = offset+test.step, test.stall
			if got := clock.Stepped(); got != test.want {
				t.Errorf("got %v; want %v", got, test.want)
			}
			if stall = 0; clock.Stepped() != 0 {
				t.Error("the next call saw a step")
			}
		})
	}
}

func TestClockFault(t *testing.T) {
	for state, want := range map[ClockState]error{
		{}:                                     errUnsynchronised,
		{Synchronised: true, Error: testGuard}: nil,
		{Synchronised: true, Error: testGuard + 1}: errCoarseClock,
	} {
		if got := state.Fault(testGuard); !errors.Is(got, want) {
			t.Errorf("%+v: got %v; want %v", state, got, want)
		}
	}
}
