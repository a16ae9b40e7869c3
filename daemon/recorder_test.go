package daemon

import (
	"errors"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"slotgate/internal/ops/status"
	"slotgate/nlbridge"
)

func reportOf(initials string) *nlbridge.Report {
	var outcomes status.Timeline
	_ = outcomes.UnmarshalText([]byte(initials))
	return &nlbridge.Report{Outcomes: outcomes}
}

func TestARecorderJoinsBusySlotsAcrossReports(t *testing.T) {
	r := newRecorder(time.Millisecond, status.RecordLimit{Duration: 14500 * time.Microsecond})
	r.report(reportOf("ibb"))
	r.report(reportOf("fsbub"))
	last := reportOf("bbbbbbb")
	last.Missing, last.Sources = 2, []byte{0, 1, 0, 0, 0, 0, 0}
	r.report(last)
	want := status.Recorded{Slot: time.Millisecond, Slots: 15, Unheard: 3}
	for _, run := range [][2]uint64{{1, 3}, {5, 1}, {7, 1}, {10, 1}, {12, 3}} {
		want.Busy = append(want.Busy, status.Interval{Start: run[0], Slots: run[1]})
	}
	if diff := cmp.Diff(want, r.Recorded); diff != "" || !r.ended || r.err != nil {
		t.Errorf("ended %t with %v: %s", r.ended, r.err, diff)
	}
}

func TestARecorderThatIsNotReadEndsAndAllocatesNothing(t *testing.T) {
	r, report := newRecorder(time.Millisecond, status.RecordLimit{}), reportOf("bibibib")
	allocs := testing.AllocsPerRun(1, func() {
		for range recorderRoom / 4 {
			r.report(report)
		}
	})
	if allocs != 0 || !errors.Is(r.err, errRecorderFull) || cap(r.Busy) != recorderRoom {
		t.Errorf("%g allocations, room for %d, and %v", allocs, cap(r.Busy), r.err)
	}
}

func TestAJumpInSlotNumbersCannotOverflowARecordingsTimes(t *testing.T) {
	r, report := newRecorder(time.Second, status.RecordLimit{Slots: 1 << 63}), reportOf("b")
	report.Missing = 1 << 62
	if r.report(report); !r.ended || len(r.Busy) > 0 || time.Duration(r.Slots)*time.Second != longestRecording {
		t.Errorf("got %+v", r.Recorded)
	}
}
