package systemd

import (
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// queueLength holds the burst of a thousand radios that attach and get a policy at once.
	queueLength = 4096
	closeWait   = time.Second

	droppedMessageID = "6f1c0b5e8a7d4e39b2c4d91a53e07f68"
)

var errLogStalled = errors.New("the log is stalled: its last entries are lost")

// A sink writes one entry, and may block.
type sink func(entry) error

// queue stands between those who log and a sink.
type queue struct {
	entries chan entry
	dropped atomic.Uint64

	closeOnce sync.Once
	closing   chan struct{}
	drained   chan struct{}

	write    sink
	reported uint64 // drops that the log has been told of; the writer's own
}

func newQueue(write sink) *queue {
	q := &queue{
		entries: make(chan entry, queueLength),
		closing: make(chan struct{}),
		drained: make(chan struct{}),
		write:   write,
	}
	go q.run()
	return q
}

func (q *queue) put(e entry) {
	select {
	case q.entries <- e:
	default:
		q.dropped.Add(1)
	}
}

func (q *queue) run() {
	defer close(q.drained)
	for {
		select {
		case e := <-q.entries:
			q.deliver(e)
		case <-q.closing:
			for range len(q.entries) {
				q.deliver(<-q.entries)
			}
			q.reportDrops()
			return
		}
	}
}

func (q *queue) deliver(e entry) {
	if q.write(e) != nil {
		q.dropped.Add(1)
	} else if len(q.entries) == 0 {
		q.reportDrops()
	}
}

func (q *queue) reportDrops() {
	dropped := q.dropped.Load()
	if dropped == q.reported {
		return
	}
	report := entry{
		time:    time.Now(),
		level:   slog.LevelWarn,
		message: "the log could not keep up, and entries were dropped",
		attrs:   []slog.Attr{slog.String(messageIDKey, droppedMessageID), slog.Uint64("dropped", dropped-q.reported)},
	}
	if q.write(report) == nil {
		q.reported = dropped
	}
}

func (q *queue) close() error {
	q.closeOnce.Do(func() { close(q.closing) })
	select {
	case <-q.drained:
		return nil
	case <-time.After(closeWait):
		return errLogStalled
	}
}
