package configs

import (
	"log/slog"
	"path/filepath"
	"testing"
	"time"

	"slotgate/policy"
)

// An upgrade keeps the operator's file, so the files in testdata/format1 must keep their
// meaning for good. If this fails, fix the reader, not them.
func TestTheFirstFormatStillOpens(t *testing.T) {
	want := Default()
	want.Eta, want.Theta, want.Users, want.InitialUsers = 0.015, 0.25, 12, 7
	want.P1, want.P2, want.Model = false, 3, policy.Paper
	want.Fixed, want.Q, want.R = true, 0.01, 0.2
	want.TPac, want.TInt, want.Miss = 62.5, 2500, 0.001
	want.Group, want.RuntimeDir, want.StateDir = "radio", "/run/site", "/var/lib/site"
	want.MetricsListen, want.LogLevel, want.SummaryEvery = "127.0.0.1:9493", slog.LevelWarn, 90*time.Second

	own := Default().Settings
	own.Eta, own.Theta, own.Users, own.InitialUsers = 0.03, 0.05, Auto, 4
	own.P1, own.P2, own.Model = true, 0, policy.Exact
	own.TPac, own.TInt, own.Miss = 20, Auto, 0
	want.Radios = map[string]Settings{"wlan0.1": own}
	opensAs(t, "format1", want)
}

func opensAs(t *testing.T, format string, want Config) {
	for _, name := range []string{"slotgate.toml", "slotgate.yaml", "slotgate.json"} {
		t.Run(name, func(t *testing.T) {
			got, err := Load(filepath.Join("testdata", format, name))
			must(t, err)
			same(t, want, got)
		})
	}
}

func TestTheSecondFormatStillOpens(t *testing.T) {
	want := Default()
	want.Listen, want.NoForecast, want.SilentOverLimit, want.SilentWithoutPrimary = true, true, true, true
	own := Default().Settings
	own.SilentOverLimit = true
	want.Radios = map[string]Settings{"wlan0": own}
	opensAs(t, "format2", want)
}

// A new key goes into a new directory, such as testdata/format3, with a test like the above.
func TestEveryKeyIsInAKeptFile(t *testing.T) {
	for _, ending := range []string{".toml", ".yaml", ".json"} {
		paths, err := filepath.Glob("testdata/format*/*" + ending)
		must(t, err)
		kept := map[setting]bool{}
		for _, path := range paths {
			c, err := Load(path)
			must(t, err)
			for s := range c.origins {
				kept[s] = true
			}
		}
		for _, o := range options {
			if !kept[setting{key: o.key}] {
				t.Errorf("no kept %s file sets %s", ending, o.key)
			}
		}
	}
}
