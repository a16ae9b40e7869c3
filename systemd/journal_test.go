package systemd

import (
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-systemd/v22/journal"

	"slotgate/internal/testrig/expect"
)

// native is what journald would be sent.
type native struct {
	Message  string
	Priority journal.Priority
	Fields   map[string]string
}

func journalled(t *testing.T, write func(*slog.Logger)) []native {
	t.Helper()
	var entries []native
	handler := newLogHandler(journalSink(func(message string, p journal.Priority, fields map[string]string) error {
		entries = append(entries, native{message, p, fields})
		return nil
	}, nil), slog.LevelDebug)
	write(slog.New(handler))
	expect.NoError(t, handler.Close())
	return entries
}

func TestAttributesBecomeNativeFields(t *testing.T) {
	const id = "0123456789abcdef0123456789abcdef"
	got := journalled(t, func(log *slog.Logger) {
		log.With("radio", "wlan0").Info("policy recomputed", "message_id", id,
			"q", 0.10351234, "n_hat", 1234.5, "binding", true, "slot", time.Millisecond, slog.Group("old", "q", 0.5))
	})
	expect.Same(t, []native{{
		"wlan0: policy recomputed q=0.1035 n_hat=1234 binding=true slot=1ms old_q=0.5", journal.PriInfo,
		map[string]string{
			"SYSLOG_IDENTIFIER": "slotgate", "MESSAGE_ID": id, "RADIO": "wlan0",
			"Q": "0.10351234", "N_HAT": "1234.5", "BINDING": "true", "SLOT": "1ms", "OLD_Q": "0.5",
		},
	}}, got)
}

func TestPriorities(t *testing.T) {
	for level, want := range map[slog.Level]journal.Priority{
		slog.LevelDebug: 7, slog.LevelInfo: 6, slog.LevelInfo + 2: 5, slog.LevelWarn: 4, slog.LevelError: 3, slog.LevelError + 4: 2,
	} {
		if got := journalled(t, func(log *slog.Logger) { log.Log(t.Context(), level, "x") }); got[0].Priority != want {
			t.Errorf("%v has priority %d, want %d", level, got[0].Priority, want)
		}
	}
}

func TestFieldNamesAreOnesThatJournaldKeeps(t *testing.T) {
	for key, want := range map[string]string{
		"t-pac.max": "T_PAC_MAX", "_pid": "X__PID", "2x": "X_2X", "η": "X__", "a=b\nc": "A_B_C",
		"message": "X_MESSAGE", "priority": "X_PRIORITY", "syslog_identifier": "X_SYSLOG_IDENTIFIER",
		strings.Repeat("k", 100): strings.Repeat("K", 64),
	} {
		got := journalled(t, func(log *slog.Logger) { log.Info("x", key, 1) })
		expect.Same(t, map[string]string{"SYSLOG_IDENTIFIER": "slotgate", want: "1"}, got[0].Fields)
	}
}

func TestOutsideTextForgesNoField(t *testing.T) {
	got := journalled(t, func(log *slog.Logger) { log.Warn("a\nPRIORITY=0", "radio", "b\nETA=1\x1b[2J\xff") })
	expect.Same(t, `"b\nETA=1\x1b[2J\xff": a\nPRIORITY=0`, got[0].Message)
	expect.Same(t, map[string]string{"SYSLOG_IDENTIFIER": "slotgate", "RADIO": `b\nETA=1\x1b[2J\xff`}, got[0].Fields)
}

func TestAPrintableNameCanBeMatchedAsItIs(t *testing.T) {
	const name = `無線 "1" \ a=b`
	expect.Same(t, name, journalled(t, func(log *slog.Logger) { log.Info("x", "radio", name) })[0].Fields["RADIO"])
}

func TestLongTextIsClipped(t *testing.T) {
	long := strings.Repeat("x", 1<<20)
	got := journalled(t, func(log *slog.Logger) { log.Info(long, "v", long) })[0]
	clipped := long[:maxValue] + "..."
	if got.Message != clipped+" v="+clipped || got.Fields["V"] != clipped {
		t.Errorf("the message has %d bytes, and the field %d", len(got.Message), len(got.Fields["V"]))
	}
}

func TestWhatTheJournalRefusesGoesToStderr(t *testing.T) {
	var stderr strings.Builder
	refuse := func(string, journal.Priority, map[string]string) error { return errors.New("no socket") }
	handler := newLogHandler(journalSink(refuse, textSink(&stderr)), nil)
	slog.New(handler).Info("kept")
	expect.NoError(t, handler.Close())
	if !strings.HasSuffix(stderr.String(), " INFO  kept\n") || handler.Dropped() != 0 {
		t.Errorf("got %q, with %d dropped", &stderr, handler.Dropped())
	}
}
