package recording

import (
	"errors"
	"regexp"
	"time"
)

// readings turns levels into intervals. Each holds until the next, and the latest for as long as the one before it.
type readings struct {
	reader *reader
	table  *table

	count int
	last  reading
	step  time.Duration // from the reading before the last; negative if the newest come first
}

type reading struct {
	at   time.Duration
	busy bool
}

// assumeSeconds is for times with fractions and no unit, as loggers write them.
func (r *readings) assumeSeconds(rows []line) {
	t := r.table
	c := t.columns[start]
	if c == nil || c.unit != 0 || c.unix || t.unit != 0 {
		return
	}
	for _, row := range rows {
		if cell, _ := cellOf(split(row.text, t.separator), c); fractional.MatchString(cell) {
			t.unit = time.Second
			r.reader.note("Its times name no unit, and were read as seconds; --time-unit gives another.")
			return
		}
	}
}

var fractional = regexp.MustCompile(`^\d+[.,]\d*[1-9]\d*$`)

func (r *readings) take(cells []string) error {
	cell, err := cellOf(cells, r.table.columns[power])
	if err != nil {
		return err
	}
	level, err := readLevel(cell)
	if err != nil {
		return err
	}
	next := reading{time.Duration(r.count) * r.reader.slot, level > *r.reader.Threshold}
	if c := r.table.columns[start]; c != nil {
		if next.at, err = r.table.timeOf(cells, c); err != nil {
			return err
		}
	}
	if r.count++; r.count == 1 {
		r.last = next
		return nil
	}
	return r.advance(next)
}

func (r *readings) advance(next reading) (err error) {
	step := next.at - r.last.at
	switch {
	case step == 0:
		r.last.busy = r.last.busy || next.busy
		return nil
	case r.step != 0 && (step < 0) != (r.step < 0):
		return errors.New("its time is out of order; sort the readings by time")
	case r.last.busy && (step > 0 || r.step == 0):
		err = r.reader.add(r.last.at, r.last.at+step.Abs())
	}
	if next.busy && step < 0 && err == nil {
		err = r.reader.add(next.at, r.last.at)
	}
	r.last, r.step = next, step
	return err
}

func (r *readings) finish() error {
	if !r.last.busy || r.step < 0 {
		return nil
	}
	return r.reader.add(r.last.at, r.last.at+r.step)
}
