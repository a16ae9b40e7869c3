package recording

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// maxTime, about 126 years, keeps any difference of two times from overflowing.
const maxTime time.Duration = 4e18

// interval is time on the air, less its end. Whole nanoseconds keep the edges of slots exact.
type interval struct{ start, end time.Duration }

// timeline gathers intervals in any order, and merges them as it grows.
type timeline struct {
	slot      time.Duration
	intervals []interval
	span      interval
	mergeAt   int
}

// add takes one interval. An instant counts for the slot that holds it.
func (t *timeline) add(start, end time.Duration) error {
	if end < start {
		return errors.New("the burst ends before it starts")
	}
	if start < -maxTime || end > maxTime {
		return errors.New("the time is over 126 years from zero, or from 1970; check its unit")
	}
	next := interval{start, max(end, start+1)}
	if len(t.intervals) == 0 {
		t.span = next
	}
	t.span = interval{min(t.span.start, next.start), max(t.span.end, next.end)}
	if length := t.span.end - t.span.start; (length-1)/t.slot >= MaxSlots {
		return fmt.Errorf("the recording spans %v or more, past the limit of %d slots of %v; check its units, give a longer --slot, or cut the file",
			length.Round(time.Second), MaxSlots, t.slot)
	}
	if t.intervals = join(t.intervals, next); len(t.intervals) > max(t.mergeAt, 1<<16) {
		return t.merge()
	}
	return nil
}

func join(intervals []interval, next interval) []interval {
	if n := len(intervals) - 1; n >= 0 && next.start <= intervals[n].end && next.end >= intervals[n].start {
		intervals[n] = interval{min(intervals[n].start, next.start), max(intervals[n].end, next.end)}
		return intervals
	}
	return append(intervals, next)
}

func (t *timeline) merge() error {
	slices.SortFunc(t.intervals, func(a, b interval) int { return cmp.Compare(a.start, b.start) })
	merged := t.intervals[:0]
	for _, next := range t.intervals {
		merged = join(merged, next)
	}
	t.intervals, t.mergeAt = merged, min(2*len(merged), maxIntervals+maxIntervals/4)
	if len(merged) > maxIntervals {
		return fmt.Errorf("the recording passes the limit of %d bursts; cut the file", maxIntervals)
	}
	return nil
}

// bursts lays slots from the start of the first interval.
func (t *timeline) bursts() ([]Burst, error) {
	if err := t.merge(); err != nil {
		return nil, err
	}
	var bursts []Burst
	for _, on := range t.intervals {
		first, last := uint64((on.start-t.span.start)/t.slot), uint64((on.end-1-t.span.start)/t.slot)
		if n := len(bursts) - 1; n >= 0 && first <= bursts[n].Start+bursts[n].Length {
			bursts[n].Length = last + 1 - bursts[n].Start
		} else {
			bursts = append(bursts, Burst{first, last + 1 - first})
		}
	}
	return bursts, nil
}
