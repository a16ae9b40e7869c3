//go:build bench

// Package bench measures the daemon beside baselines from the same run, and
// writes the figures to build/bench.json. docs/performance.md has the method.
package bench

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

const resultFile = "../../build/bench.json"

var figures = map[string]float64{}

func TestMain(m *testing.M) {
	if os.Getenv(echoVariable) != "" {
		serveEcho()
	}
	code := m.Run()
	if err := writeFigures(); err != nil {
		fmt.Println(err)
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

// atMost records a figure beside its target. A miss is shown but fails nothing, as a busy host can cause one.
func atMost(key string, value, target float64, format string, args ...any) {
	record(key, value, "%s ≤ %g; %s", verdict(value <= target), target, fmt.Sprintf(format, args...))
}

func verdict(met bool) string {
	if met {
		return "meets"
	}
	return "MISSES"
}

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
