package configs

import (
	"fmt"
	"log/slog"
	"time"

	"slotgate/policy"
)

// Where an installed service keeps its files.
const (
	DefaultFile       = "/etc/slotgate/slotgate.toml"
	DefaultRuntimeDir = "/run/slotgate"
	DefaultStateDir   = "/var/lib/slotgate"
)

// Auto in Users, TPac or TInt leaves the value to be estimated.
const Auto = 0

// Settings decide how one secondary user behaves.
type Settings struct {
	Eta          float64      // eta
	Theta        float64      // theta
	Users        int          // users, or Auto
	InitialUsers int          // initial_users: the first guess of N; 0 leaves it to the estimator
	TPac         float64      // primary.t_pac, or Auto
	TInt         float64      // primary.t_int, or Auto
	P1           bool         // p1
	P2           int          // p2
	Model        policy.Model // model
	Miss         float64      // sensing.miss
	Fixed        bool         // q and r are both given, and replace the optimum
	Q, R         float64      // q, r

	NoForecast           bool // forecast = "off"
	Listen               bool // mode = "listen": learn, and never transmit
	SilentOverLimit      bool // fail_closed.over_limit
	SilentWithoutPrimary bool // fail_closed.no_primary
}

// Config is the daemon's whole configuration.
type Config struct {
	Settings                     // for a radio with no section of its own
	Radios   map[string]Settings // radios.NAME, with the top-level values filled in

	Group         string        // group: its members may attach radios; "" for none
	RuntimeDir    string        // runtime_dir
	StateDir      string        // state_dir
	MetricsListen string        // metrics.listen as host:port; "" for off
	LogLevel      slog.Level    // log.level
	SummaryEvery  time.Duration // log.summary; 0 for off

	origins   map[setting]string // where Load found each value that is not a default
	blankFile string             // the main file, if it has not even a comment
}

// For returns the settings of the radio with this name.
func (c Config) For(radio string) Settings {
	if s, ok := c.Radios[radio]; ok {
		return s
	}
	return c.Settings
}

// MayReplace refuses a reload in which an emptied file, as a failed save leaves it, would bring back the defaults.
func (c Config) MayReplace(running Config) error {
	if c.blankFile != "" && running.blankFile == "" && c.origins[setting{key: "eta"}] == "" {
		return fmt.Errorf("%s has become empty, as a failed save leaves it; restore it, or set eta in it if the defaults are meant", c.blankFile)
	}
	return nil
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
