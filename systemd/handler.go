package systemd

import (
	"context"
	"log/slog"
	"os"
	"slices"

	"github.com/coreos/go-systemd/v22/journal"
)

// LogHandler is a slog.Handler that never blocks: entries wait in a bounded queue, and
// those that do not fit are counted and reported once the log moves again.
//
// An entry's text is "RADIO: message key=value ...", so a message need not repeat its
// attributes. In the journal each attribute is also a field, named by its key in upper
// case; "message_id" is a field only.
type LogHandler struct {
	queue  *queue
	level  slog.Leveler
	prefix string // the open groups, each followed by "_"
	attrs  []slog.Attr
}

// NewLogHandler logs to the journal if stderr is connected to it, and else as lines of
// text on stderr. A nil level means slog.LevelInfo. The caller must Close the handler.
func NewLogHandler(stderr *os.File, level slog.Leveler) *LogHandler {
	if isJournal, _ := journal.StderrIsJournalStream(); isJournal && stderr == os.Stderr {
		return newLogHandler(journalSink(journal.Send, textSink(stderr)), level)
	}
	return newLogHandler(textSink(stderr), level)
}

func newLogHandler(write sink, level slog.Leveler) *LogHandler {
	if level == nil {
		level = slog.LevelInfo
	}
	return &LogHandler{queue: newQueue(write), level: level}
}

// Enabled implements slog.Handler.
func (h *LogHandler) Enabled(_ context.Context, level slog.Level) bool {
	return level >= h.level.Level()
}

// Handle implements slog.Handler.
func (h *LogHandler) Handle(_ context.Context, r slog.Record) error {
	attrs := append(make([]slog.Attr, 0, len(h.attrs)+r.NumAttrs()), h.attrs...)
	for a := range r.Attrs {
		attrs = appendFlat(attrs, h.prefix, a)
	}
	h.queue.put(entry{time: r.Time, level: r.Level, message: r.Message, attrs: attrs})
	return nil
}

// WithAttrs implements slog.Handler.
func (h *LogHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	child := *h
	child.attrs = slices.Clone(h.attrs)
	for _, a := range attrs {
		child.attrs = appendFlat(child.attrs, h.prefix, a)
	}
	return &child
}

// WithGroup implements slog.Handler. The key "q" in the group "old" becomes "old_q".
func (h *LogHandler) WithGroup(name string) slog.Handler {
	child := *h
	child.prefix = withGroup(h.prefix, name)
	return &child
}

// Dropped returns how many entries were lost because the log was stalled or broken.
func (h *LogHandler) Dropped() uint64 {
	return h.queue.dropped.Load()
}

// Close writes out what is queued, and gives up after a second if the log is stalled.
func (h *LogHandler) Close() error {
	return h.queue.close()
}

// appendFlat appends a, or the members of its group, with nothing that the caller might
// change while the entry is queued.
func appendFlat(attrs []slog.Attr, prefix string, a slog.Attr) []slog.Attr {
	a.Value = a.Value.Resolve()
	switch {
	case a.Value.Kind() == slog.KindGroup:
		for _, member := range a.Value.Group() {
			attrs = appendFlat(attrs, withGroup(prefix, a.Key), member)
		}
		return attrs
	case a.Key == "":
		return attrs
	case a.Value.Kind() == slog.KindAny:
		a.Value = slog.StringValue(a.Value.String())
	}
	a.Key = prefix + a.Key
	return append(attrs, a)
}

func withGroup(prefix, name string) string {
	if name == "" {
		return prefix
	}
	return prefix + name + "_"
}
