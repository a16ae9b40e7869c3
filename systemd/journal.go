package systemd

import (
	"log/slog"
	"strings"

	"github.com/coreos/go-systemd/v22/journal"

	"slotgate/internal/base/printable"
)

const (
	identifier   = "slotgate"
	maxFieldName = 64 // journald discards longer ones
)

// journalSink sends native entries, and gives fallback those that the journal's socket refuses.
func journalSink(send func(string, journal.Priority, map[string]string) error, fallback sink) sink {
	return func(e entry) error {
		fields := map[string]string{"SYSLOG_IDENTIFIER": identifier}
		for _, a := range e.attrs {
			fields[fieldName(a.Key)] = printable.Escape(exact(a.Value))
		}
		if send(e.text(), priority(e.level), fields) != nil {
			return fallback(e)
		}
		return nil
	}
}

// fieldName makes of key a name that journald accepts and that the sink does not set itself.
func fieldName(key string) string {
	name := strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, strings.ToUpper(key))
	if name[0] < 'A' || name[0] > 'Z' || name == "MESSAGE" || name == "PRIORITY" || name == "SYSLOG_IDENTIFIER" {
		name = "X_" + name
	}
	return name[:min(len(name), maxFieldName)]
}

func priority(level slog.Level) journal.Priority {
	switch {
	case level > slog.LevelError:
		return journal.PriCrit
	case level == slog.LevelError:
		return journal.PriErr
	case level >= slog.LevelWarn:
		return journal.PriWarning
	case level > slog.LevelInfo:
		return journal.PriNotice
	case level == slog.LevelInfo:
		return journal.PriInfo
	default:
		return journal.PriDebug
	}
}
