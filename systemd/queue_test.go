package systemd

import (
	"errors"
	"fmt"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"slotgate/internal/testrig/expect"
)

// stalled is a sink that blocks until resume is closed.
type stalled struct {
	resume chan struct{}
	texts  []string
}

func newStalled() (*stalled, *LogHandler) {
	s := &stalled{resume: make(chan struct{})}
	return s, newLogHandler(func(e entry) error {
		<-s.resume
		s.texts = append(s.texts, e.text())
		return nil
	}, nil)
}

// Under synctest a call that blocked would deadlock, and one that waited would move the clock.
func TestAStalledLogNeverBlocksAndCountsItsDrops(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const extra = 100
		sink, handler := newStalled()
		log, start := slog.New(handler), time.Now()
		log.Info("in the sink")
		synctest.Wait()
		want := []string{"in the sink"}
		for i := range queueLength + extra {
			log.Info("entry", "i", i)
			want = append(want, fmt.Sprint("entry i=", i))
		}
		expect.Same(t, 0, time.Since(start))
		expect.Same(t, extra, handler.Dropped())

		close(sink.resume)
		synctest.Wait()
		log.Info("after")
		expect.NoError(t, handler.Close())
		expect.Same(t, append(want[:1+queueLength], "the log could not keep up, and entries were dropped dropped=100", "after"), sink.texts)
	})
}

func TestCloseGivesUpOnAStalledLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sink, handler := newStalled()
		defer close(sink.resume)
		slog.New(handler).Info("lost")
		start := time.Now()
		if err := handler.Close(); !errors.Is(err, errLogStalled) || time.Since(start) != time.Second {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
	})
}

func TestAQueuedEntryKeepsItsValues(t *testing.T) {
	sink, handler := newStalled()
	keys := []string{"eta"}
	slog.New(handler).Info("changed", "keys", keys)
	keys[0] = "theta"
	close(sink.resume)
	expect.NoError(t, handler.Close())
	expect.Same(t, []string{"changed keys=[eta]"}, sink.texts)
}

func TestFailedWritesAreCountedAndReported(t *testing.T) {
	var texts []string
	handler := newLogHandler(func(e entry) error {
		if e.message == "fails" {
			return errors.New("broken pipe")
		}
		texts = append(texts, e.text())
		return nil
	}, nil)
	slog.New(handler).Info("fails")
	slog.New(handler).Info("fails")
	expect.NoError(t, handler.Close())
	expect.Same(t, 2, handler.Dropped())
	expect.Same(t, []string{"the log could not keep up, and entries were dropped dropped=2"}, texts)
}
