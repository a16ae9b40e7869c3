package configs

import (
	"log/slog"
	"time"

	"slotgate/policy"
)

// Defaults of the protocol's settings.
const (
	DefaultEta   = 0.02
	DefaultTheta = 0.1
	DefaultP2    = 5
)

// The channel that commands assume when they need numbers. The daemon estimates these instead.
const (
	DefaultUsers = 10
	DefaultTPac  = 50.0
	DefaultTInt  = 100.0
)

// DefaultGroup is the group that the packages create for radio drivers.
const DefaultGroup = "slotgate"

// Default returns the configuration of an empty file in an empty environment.
func Default() Config {
	return Config{
		Settings: Settings{
			Eta: DefaultEta, Theta: DefaultTheta,
			Users: Auto, TPac: Auto, TInt: Auto,
			P1: true, P2: DefaultP2, Model: policy.Exact,
		},
		Group:        DefaultGroup,
		RuntimeDir:   DefaultRuntimeDir,
		StateDir:     DefaultStateDir,
		LogLevel:     slog.LevelInfo,
		SummaryEvery: 10 * time.Minute,
	}
}

// For returns the settings of the radio with this name.
func (c Config) For(radio string) Settings {
	if s, ok := c.Radios[radio]; ok {
		return s
	}
	return c.Settings
}

// NeedsRestart lists the keys that differ from old and that a running daemon cannot change.
func (c Config) NeedsRestart(old Config) []string {
	var keys []string
	if c.RuntimeDir != old.RuntimeDir {
		keys = append(keys, "runtime_dir")
	}
	if c.StateDir != old.StateDir {
		keys = append(keys, "state_dir")
	}
	return keys
}
