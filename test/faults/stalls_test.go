//go:build faults

package faults

import (
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"slotgate/internal/base/slotclock"
)

// stalls are the times when the host kept a CPU from this suite for over 50 ms, as a hypervisor
// may. A daemon that sat on that CPU is not to blame. A busy process causes none, as the watchers mostly sleep.
type stalls struct {
	mu    sync.Mutex
	spans []span
}

type span struct{ from, to time.Duration }

func watchForStalls(t *testing.T) *stalls {
	var allowed unix.CPUSet
	check(t, unix.SchedGetaffinity(0, &allowed))
	s := new(stalls)
	var watchers sync.WaitGroup
	t.Cleanup(watchers.Wait)
	for cpu, left := 0, allowed.Count(); left > 0; cpu++ {
		if allowed.IsSet(cpu) {
			left--
			watchers.Go(func() { s.watch(t, cpu) })
		}
	}
	return s
}

func (s *stalls) watch(t *testing.T, cpu int) {
	const tick, longest = 10 * time.Millisecond, 50 * time.Millisecond
	runtime.LockOSThread() // the thread ends with the goroutine
	var only unix.CPUSet
	only.Set(cpu)
	if err := unix.SchedSetaffinity(0, &only); err != nil {
		t.Error(err)
	}
	for last := now(); t.Context().Err() == nil; {
		slotclock.SleepUntil(unix.CLOCK_MONOTONIC, last+tick)
		woke := now()
		if woke-last > longest {
			s.mu.Lock()
			s.spans = append(s.spans, span{last, woke})
			s.mu.Unlock()
		}
		last = woke
	}
}

func (s *stalls) all() []span {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.spans)
}

// setAside leaves out the slots of each stall, and those in which the daemon catches up.
func (s *stalls) setAside(rows []row) []row {
	spans := s.all()
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool {
		return slices.ContainsFunc(spans, func(stall span) bool { return r.began >= stall.from && r.began < stall.to+catchUp })
	})
}

const catchUp = 50 * time.Millisecond

func (s *stalls) total() (sum time.Duration) {
	for _, stall := range s.all() {
		sum += stall.to + catchUp - stall.from
	}
	return sum
}
