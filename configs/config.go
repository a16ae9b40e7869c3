package configs

import (
	"log/slog"
	"slices"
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

	sources
}

// sources is what Load knows of where a configuration came from.
type sources struct {
	origins   map[setting]assignment // behind each value that is not a default
	written   map[place]string       // all that the files say, even where it is overridden
	blankFile string                 // the main file, if it has not even a comment
	skipped   []string               // the files in conf.d that were not read
	hazards   []string               // a warning for each file that others may change
}

// For returns the settings of the radio with this name.
func (c Config) For(radio string) Settings {
	if s, ok := c.Radios[radio]; ok {
		return s
	}
	return c.Settings
}

// Skipped lists the files in conf.d that Load passed over for their names, fit to print.
func (c Config) Skipped() []string { return slices.Clone(c.skipped) }
