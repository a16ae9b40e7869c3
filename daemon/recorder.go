package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"slotgate/histories"
	"slotgate/internal/ops/status"
	"slotgate/nlbridge"
)

const (
	maxRecorders     = 8 // of the control socket's 16 clients, so that a mute always gets in
	recorderRoom     = 1 << 16
	recorderPause    = 100 * time.Millisecond
	longestRecording = 10 * 365 * 24 * time.Hour
)

var (
	errRecorderFull = errors.New("the recording ends here, as it was not read as fast as the radio reports; write it to a local file")
	errRadioLeft    = errors.New("the recording ends here, as the radio has detached")
)

// recorder gathers a radio's busy intervals on the slot path, in room that it already has.
// Its session's lock guards it.
type recorder struct {
	status.Recorded
	open  status.Interval // the latest, which may yet grow
	limit uint64
	ended bool
	err   error
}

func newRecorder(slot time.Duration, limit status.RecordLimit) *recorder {
	span := min(cmp.Or(max(limit.Duration, 0), longestRecording), longestRecording)
	slots := uint64((span + slot - 1) / slot)
	return &recorder{
		Recorded: status.Recorded{Slot: slot, Busy: make([]status.Interval, 0, recorderRoom)},
		limit:    min(cmp.Or(limit.Slots, slots), slots),
	}
}

func (r *recorder) report(report *nlbridge.Report) {
	if !r.ended {
		missing := min(report.Missing, r.limit-r.Slots)
		r.Unheard += missing
		r.advance(missing)
	}
	for i, outcome := range report.Outcomes {
		if r.ended {
			return
		}
		ownNetwork := report.Sources != nil && report.Sources[i] == 1
		switch {
		case outcome == histories.Unknown:
			r.Unheard++
		case outcome == histories.Failure, outcome == histories.Busy && !ownNetwork:
			r.extend()
		}
		r.advance(1)
	}
}

func (r *recorder) extend() {
	if r.open.Slots == 0 {
		r.open.Start = r.Slots
	}
	r.open.Slots++
}

func (r *recorder) advance(slots uint64) {
	if r.Slots += slots; r.open.Start+r.open.Slots < r.Slots {
		r.closeInterval()
	}
	switch {
	case r.Slots == r.limit:
		r.end(nil)
	case len(r.Busy) == cap(r.Busy):
		r.end(errRecorderFull)
	}
}

func (r *recorder) closeInterval() {
	if r.open.Slots > 0 {
		r.Busy, r.open = append(r.Busy, r.open), status.Interval{}
	}
}

func (r *recorder) end(err error) {
	if !r.ended {
		r.closeInterval()
		r.ended, r.err = true, err
	}
}

// Record implements status.Controller.
func (r *registry) Record(ctx context.Context, radio string, limit status.RecordLimit, send func(status.Recorded) error) error {
	defer r.recorders.Add(-1)
	if r.recorders.Add(1) > maxRecorders {
		return fmt.Errorf("%d recordings are under way, which is the limit; stop one", maxRecorders)
	}
	r.mu.Lock()
	s := r.sessions[radio]
	r.mu.Unlock()
	if s == nil {
		return status.NotAttached(radio)
	}
	return s.record(ctx, newRecorder(s.info.Slot, limit), send)
}

func (s *session) record(ctx context.Context, r *recorder, send func(status.Recorded) error) error {
	s.mu.Lock()
	s.recorders = append(s.recorders, r)
	s.mu.Unlock()
	defer s.removeRecorder(r)
	for spare := make([]status.Interval, 0, recorderRoom); ; sleep(ctx, recorderPause) {
		taken := s.takeRecorded(r, spare, ctx.Err() != nil)
		if err := send(taken.Recorded); err != nil || taken.ended {
			return cmp.Or(err, taken.err)
		}
		spare = taken.Busy
	}
}

// takeRecorded returns a copy of the recorder, which goes on in the spare room.
func (s *session) takeRecorded(r *recorder, spare []status.Interval, last bool) recorder {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last {
		r.end(nil)
	} else if s.detached {
		r.end(errRadioLeft)
	}
	taken := *r
	r.Busy = spare[:0]
	return taken
}

func (s *session) removeRecorder(r *recorder) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.recorders = slices.DeleteFunc(s.recorders, func(other *recorder) bool { return other == r })
}
