package systemd

import (
	"fmt"
	"io"
	"log/slog"
	"math"
	"strconv"
	"strings"
	"time"

	"slotgate/internal/base/printable"
)

const (
	messageIDKey = "message_id"
	radioKey     = "radio"

	maxValue   = 2048 // bytes of a message or of one value
	timeLayout = "2006-01-02T15:04:05.000Z07:00"
)

// An entry is a log record whose attributes are flat and fixed.
type entry struct {
	time    time.Time
	level   slog.Level
	message string
	attrs   []slog.Attr
}

func textSink(w io.Writer) sink {
	return func(e entry) error {
		stamp := ""
		if !e.time.IsZero() {
			stamp = e.time.Format(timeLayout) + " "
		}
		_, err := fmt.Fprintf(w, "%s%-5s %s\n", stamp, e.level, e.text())
		return err
	}
}

// text is the whole entry on one line, for people.
func (e entry) text() string {
	var subject string
	var details strings.Builder
	for _, a := range e.attrs {
		switch a.Key {
		case messageIDKey:
		case radioKey:
			subject = readable(a.Value) + ": "
		default:
			fmt.Fprintf(&details, " %s=%s", printable.Escape(a.Key), readable(a.Value))
		}
	}
	return subject + printable.Escape(printable.Clip(e.message, maxValue)) + details.String()
}

// readable rounds a number, and quotes text that could pass for something else.
func readable(v slog.Value) string {
	if v.Kind() == slog.KindFloat64 {
		if math.Abs(v.Float64()) >= 1000 {
			return strconv.FormatFloat(v.Float64(), 'f', 0, 64)
		}
		return strconv.FormatFloat(v.Float64(), 'g', 4, 64)
	}
	s := exact(v)
	if s == "" || strings.ContainsAny(s, ` ="\`) || printable.Escape(s) != s {
		return strconv.Quote(s)
	}
	return s
}

func exact(v slog.Value) string {
	if v.Kind() == slog.KindTime {
		return v.Time().Format(timeLayout)
	}
	return printable.Clip(v.String(), maxValue)
}
