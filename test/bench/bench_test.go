//go:build bench

// Package bench measures the daemon beside baselines from the same run, and
// writes the figures to build/bench.json. docs/performance.md has the method.
package bench

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const resultFile = "../../build/bench.json"

var (
	figures = map[string]float64{}
	missed  []string // the keys of those that miss their targets
)

func TestMain(m *testing.M) {
	if os.Getenv(echoVariable) != "" {
		serveEcho()
	}
	code := m.Run()
	if err := writeFigures(); err != nil {
		fmt.Println(err)
		code = 1
	}
	if len(missed) > 0 {
		fmt.Printf("FAIL: missed the target of %s; a busy host can spoil a timing, but not a count\n", strings.Join(missed, ", "))
		code = 1
	}
	os.Exit(code)
}

func writeFigures() error {
	if len(figures) == 0 {
		return nil
	}
	text, err := json.MarshalIndent(figures, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(resultFile), 0o755); err != nil {
		return err
	}
	return os.WriteFile(resultFile, append(text, '\n'), 0o644)
}

// record keeps a figure that has no target.
func record(key string, value float64, format string, args ...any) {
	figures[key] = value
	fmt.Printf("\n%-30s %11.4g   %s\n", key, value, fmt.Sprintf(format, args...))
}

// atMost records a figure beside its target. A miss fails the run, once all else is measured.
func atMost(key string, value, target float64, format string, args ...any) {
	record(key, value, "%s ≤ %g; %s", judge(key, value <= target), target, fmt.Sprintf(format, args...))
}

func atLeast(key string, value, target float64, format string, args ...any) {
	record(key, value, "%s ≥ %g; %s", judge(key, value >= target), target, fmt.Sprintf(format, args...))
}

func judge(key string, met bool) string {
	if met {
		return "meets"
	}
	missed = append(missed, key)
	return "MISSES"
}

// length is a run's length, or a tenth of it under -test.short.
func length[T ~int | ~int64](full T) T {
	if testing.Short() {
		return full / 10
	}
	return full
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
