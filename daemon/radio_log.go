package daemon

import (
	"log/slog"
	"sync/atomic"

	"golang.org/x/time/rate"

	"slotgate/internal/base/events"
)

// radioLog writes the entries about single radios. It keeps them under the
// 10,000 in 30 s past which journald would drop the daemon's other entries too.
type radioLog struct {
	log        *slog.Logger
	limit      *rate.Limiter
	suppressed atomic.Uint64
}

func newRadioLog(log *slog.Logger) *radioLog {
	return &radioLog{log: log, limit: rate.NewLimiter(150, 4500)}
}

func (l *radioLog) write(event events.Event, radio, message string, attrs ...any) {
	if !l.limit.Allow() {
		l.suppressed.Add(1)
		return
	}
	attrs = append([]any{"radio", radio}, attrs...)
	if suppressed := l.suppressed.Swap(0); suppressed > 0 {
		attrs = append(attrs, "suppressed", suppressed)
	}
	event.Log(l.log, message, attrs...)
}
