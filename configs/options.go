package configs

import (
	"fmt"
	"log/slog"
	"strconv"
	"time"

	"slotgate/policy"
)

// DefaultP2 is the default bound of rule P2.
const DefaultP2 = 5

// The channel that commands assume when they need numbers. The daemon estimates these instead.
const (
	DefaultUsers = 10
	DefaultTPac  = 50.0
	DefaultTInt  = 100.0
)

// DefaultGroup is the group that the packages create for radio drivers.
const DefaultGroup = "slotgate"

// An option is one key of the configuration.
type option struct {
	key      string
	help     string
	fallback string // the default, as a file would give it
	perRadio bool
	field
}

// A field ties an option to its place in a Config.
type field struct {
	allowed string
	set     func(*Config, string) error
	get     func(*Config) any // as a file would give it
}

var options = []option{
	{"eta", "the limit on the primary's collision probability", "0.02", true,
		bind(share(span{0, 1, open, open}), func(c *Config) *float64 { return &c.Eta })},
	{"theta", "the probability of letting go after a success", "0.1", true,
		bind(share(span{0, 1, open, closed}), func(c *Config) *float64 { return &c.Theta })},
	{"mode", "whether radios may transmit or only listen", "transmit", true,
		bind(mode, func(c *Config) *bool { return &c.Listen })},
	{"forecast", "whether to stay out of the slots in which the primary is expected", auto, true,
		bind(forecast, func(c *Config) *bool { return &c.NoForecast })},
	{"users", "the number of secondary users on the channel", auto, true,
		bind(or(auto, whole(1, policy.MaxUsers)), func(c *Config) *int { return &c.Users })},
	{"initial_users", "the first guess of the number of users", auto, true,
		bind(or(auto, whole(1, policy.MaxUsers)), func(c *Config) *int { return &c.InitialUsers })},
	{"p1", "whether to wait after a failure that follows a success", "true", true,
		bind(boolean, func(c *Config) *bool { return &c.P1 })},
	{"p2", "the failures in a row after which to wait", strconv.Itoa(DefaultP2), true,
		bind(orOff(whole(0, policy.MaxP2)), func(c *Config) *int { return &c.P2 })},
	{"model", "the way to predict a protocol's effects", string(policy.Exact), true,
		bind(model, func(c *Config) *policy.Model { return &c.Model })},
	{"q", "a fixed probability of transmitting after an idle slot", auto, true,
		pinned(func(c *Config) *float64 { return &c.Q })},
	{"r", "a fixed probability of transmitting after a failure", auto, true,
		pinned(func(c *Config) *float64 { return &c.R })},
	{"group", "the group whose members may attach radios", DefaultGroup, false,
		bind(groupName, func(c *Config) *string { return &c.Group })},
	{"runtime_dir", "the directory in which drivers find the daemon", DefaultRuntimeDir, false,
		bind(directory, func(c *Config) *string { return &c.RuntimeDir })},
	{"state_dir", "the directory that keeps what was learned", DefaultStateDir, false,
		bind(directory, func(c *Config) *string { return &c.StateDir })},
	{"primary.t_pac", "the mean packets in one of the primary's bursts", auto, true,
		bind(or(auto, number(span{1, policy.MaxSlots, closed, closed})), func(c *Config) *float64 { return &c.TPac })},
	{"primary.t_int", "the mean slots from the start of one burst to the next", auto, true,
		bind(or(auto, number(span{1, policy.MaxSlots, open, closed})), func(c *Config) *float64 { return &c.TInt })},
	{"sensing.miss", "the probability of sensing a busy slot as idle", "0", true,
		bind(share(span{0, policy.MaxMiss, closed, closed}), func(c *Config) *float64 { return &c.Miss })},
	{"fail_closed.over_limit", "whether to stay silent while the verdict is over_limit or deaf", "false", true,
		bind(boolean, func(c *Config) *bool { return &c.SilentOverLimit })},
	{"fail_closed.no_primary", "whether to stay silent until a primary has been heard", "false", true,
		bind(boolean, func(c *Config) *bool { return &c.SilentWithoutPrimary })},
	{"metrics.listen", "the address that serves Prometheus metrics", off, false,
		bind(address, func(c *Config) *string { return &c.MetricsListen })},
	{"log.level", "the lowest level that is logged", "info", false,
		bind(logLevel, func(c *Config) *slog.Level { return &c.LogLevel })},
	{"log.summary", "the time between summaries in the log", "10m", false,
		bind(period, func(c *Config) *time.Duration { return &c.SummaryEvery })},
}

// Default returns the configuration of an empty file in an empty environment.
func Default() Config {
	var c Config
	for _, o := range options {
		if err := o.set(&c, o.fallback); err != nil {
			panic(fmt.Sprintf("the default of %s: %v", o.key, err))
		}
	}
	return c
}

func findOption(key string) *option {
	for i := range options {
		if options[i].key == key {
			return &options[i]
		}
	}
	return nil
}

func bind[T any](k kind[T], place func(*Config) *T) field {
	return field{
		allowed: k.allowed,
		set: func(c *Config, text string) (err error) {
			*place(c), err = k.parse(text)
			return err
		},
		get: func(c *Config) any { return k.show(*place(c)) },
	}
}

// pinned is the field of q or r, for which 0 is a value and so cannot stand for "auto".
func pinned(place func(*Config) *float64) field {
	f := bind(or(auto, share(span{0, 1, closed, closed})), place)
	f.get = func(c *Config) any {
		if c.Fixed {
			return *place(c)
		}
		return auto
	}
	return f
}
