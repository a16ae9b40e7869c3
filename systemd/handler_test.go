package systemd

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"slotgate/internal/testrig/expect"
)

var stamp = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}(Z|[+-]\d\d:\d\d) `)

// written returns the lines that are logged to a file, without their times.
func written(t *testing.T, level slog.Leveler, write func(*slog.Logger)) []string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	expect.NoError(t, err)
	defer file.Close()
	handler := NewLogHandler(file, level)
	write(slog.New(handler))
	expect.NoError(t, handler.Close())
	text, err := os.ReadFile(file.Name())
	expect.NoError(t, err)
	var lines []string
	for line := range strings.Lines(string(text)) {
		if !stamp.MatchString(line) {
			t.Errorf("%q has no time", line)
		}
		lines = append(lines, strings.TrimSuffix(stamp.ReplaceAllString(line, ""), "\n"))
	}
	return lines
}

func TestPlainTextOffSystemd(t *testing.T) {
	expect.Same(t, []string{"INFO  wlan0: attached lookahead=50", `ERROR failed error="no route" file=""`},
		written(t, nil, func(log *slog.Logger) {
			log.Debug("below the default level")
			log.Info("attached", "message_id", "0123", "radio", "wlan0", "lookahead", 50)
			log.Error("failed", "error", errors.New("no route"), "file", "")
		}))
}

func TestOutsideTextForgesNoLine(t *testing.T) {
	expect.Same(t, []string{`INFO  "a\nERROR b": c\r\x1b[2J k\n="v eta=1"`},
		written(t, nil, func(log *slog.Logger) { log.Info("c\r\x1b[2J", "radio", "a\nERROR b", "k\n", "v eta=1") }))
}

func TestTheLevelCanChange(t *testing.T) {
	var level slog.LevelVar
	expect.Same(t, []string{"DEBUG shown"}, written(t, &level, func(log *slog.Logger) {
		log.Debug("hidden")
		level.Set(slog.LevelDebug)
		log.Debug("shown")
		level.Set(slog.LevelError)
		log.Warn("hidden")
	}))
}

func TestDerivedLoggersKeepApart(t *testing.T) {
	expect.Same(t, []string{"INFO  one a=1 g_b=2 g_h_c=3 g_d=4", "INFO  two a=1 e=5", "INFO  root"},
		written(t, nil, func(root *slog.Logger) {
			parent := root.With("a", 1)
			one, two := parent.WithGroup("g").With("b", 2), parent.With("e", 5)
			one.Info("one", slog.Group("h", "c", 3), slog.Group("", "d", 4), slog.Attr{})
			two.Info("two")
			root.Info("root")
		}))
}
