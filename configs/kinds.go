package configs

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"slotgate/policy"
)

const (
	auto = "auto"
	off  = "off"
)

var (
	errEmpty   = errors.New("the value is empty")
	errRange   = errors.New("out of range")
	errUnknown = errors.New("not understood")
)

// A kind is a type of value. Every value is parsed from its text, whatever type its file
// gave it, so that all formats and the environment agree.
type kind[T any] struct {
	allowed string
	parse   func(string) (T, error)
	show    func(T) any
}

func itself[T any](v T) any { return v }

// or lets word stand for the zero value.
func or[T comparable](word string, k kind[T]) kind[T] {
	var zero T
	return kind[T]{
		allowed: fmt.Sprintf("%s, or %q", k.allowed, word),
		parse: func(s string) (T, error) {
			if strings.EqualFold(s, word) {
				return zero, nil
			}
			return k.parse(s)
		},
		show: func(v T) any {
			if v == zero {
				return word
			}
			return k.show(v)
		},
	}
}

// orOff takes any way of saying no as the zero value.
func orOff[T any](k kind[T]) kind[T] {
	parse := k.parse
	k.allowed += `, or "off"`
	k.parse = func(s string) (zero T, err error) {
		if yes, known := truths[strings.ToLower(s)]; known && !yes {
			return zero, nil
		}
		return parse(s)
	}
	return k
}

var truths = map[string]bool{
	"true": true, "yes": true, "on": true, "1": true,
	"false": false, "no": false, off: false, "0": false,
}

func oneOf[T any](allowed string, words map[string]T, show func(T) any) kind[T] {
	return kind[T]{allowed, func(s string) (T, error) {
		v, known := words[strings.ToLower(s)]
		if !known {
			return v, errUnknown
		}
		return v, nil
	}, show}
}

var boolean = oneOf("true or false", truths, itself)

// either is a choice of two words, the second of which is true.
func either(first, second string) kind[bool] {
	words := map[bool]string{false: first, true: second}
	return oneOf(fmt.Sprintf("%q or %q", first, second), map[string]bool{first: false, second: true},
		func(v bool) any { return words[v] })
}

var mode = either("transmit", "listen")

// forecast also takes true and false, which is how a YAML tool may write "off" back.
var forecast = func() kind[bool] {
	k := either(auto, off)
	parse := k.parse
	k.parse = func(s string) (bool, error) {
		if yes, known := truths[strings.ToLower(s)]; known {
			return !yes, nil
		}
		return parse(s)
	}
	return k
}()

var model = oneOf(`"exact" or "paper"`, map[string]policy.Model{
	string(policy.Exact): policy.Exact, string(policy.Paper): policy.Paper,
}, func(m policy.Model) any { return string(m) })

var logLevel = oneOf(`"debug", "info", "warn" or "error"`, map[string]slog.Level{
	"debug": slog.LevelDebug, "info": slog.LevelInfo,
	"warn": slog.LevelWarn, "warning": slog.LevelWarn,
	"error": slog.LevelError, "err": slog.LevelError,
}, func(l slog.Level) any { return strings.ToLower(l.String()) })

const maxGroupName = 64

// The length is checked apart, as a counted repeat of these classes compiles to megabytes.
var groupPattern = regexp.MustCompile(`^([\pL\pN_][\pL\pN_.@-]*)?$`)

var groupName = kind[string]{`a group's name or number, or "" for none`, func(s string) (string, error) {
	if utf8.RuneCountInString(s) > maxGroupName || !groupPattern.MatchString(s) {
		return "", errors.New("not the name of a group")
	}
	return s, nil
}, itself[string]}

var directory = kind[string]{"an absolute path", func(s string) (string, error) {
	if !filepath.IsAbs(s) {
		return "", errors.New(`it does not begin with "/"`)
	}
	return filepath.Clean(s), nil
}, itself[string]}

var address = orOff(kind[string]{"a port on loopback, host:port", parseAddress, func(s string) any {
	if s == "" {
		return off
	}
	return s
}})

var hostPattern = regexp.MustCompile(`^([A-Za-z0-9-]+\.)*[A-Za-z][A-Za-z0-9-]*\.?$`)

func parseAddress(s string) (string, error) {
	if s == "" {
		return "", nil
	}
	if !strings.Contains(s, ":") {
		s = ":" + s
	}
	host, port, err := net.SplitHostPort(s)
	if err != nil {
		return "", errors.New("not an address (put an IPv6 address in brackets, and leave out http://)")
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil || number == 0 {
		return "", errors.New("it needs a port from 1 to 65535")
	}
	if host == "" {
		host = "127.0.0.1"
	}
	if _, err := netip.ParseAddr(host); err != nil && !hostPattern.MatchString(host) {
		return "", errors.New("the host is neither an IP address nor a name")
	}
	return net.JoinHostPort(host, strconv.FormatUint(number, 10)), nil
}

var period = orOff(kind[time.Duration]{`a time from 1s to 168h, such as "90s" or "10m"`, parsePeriod, showPeriod})

// longUnits are systemd's spellings that time.ParseDuration lacks.
var longUnits = strings.NewReplacer(" ", "",
	"hours", "h", "hour", "h", "minutes", "m", "minute", "m", "min", "m", "seconds", "s", "second", "s", "sec", "s")

func parsePeriod(s string) (time.Duration, error) {
	if decimal.MatchString(s) {
		return 0, errors.New("it has no unit")
	}
	d, err := time.ParseDuration(longUnits.Replace(strings.ToLower(s)))
	if err != nil {
		return 0, errors.New("not a length of time in h, m and s")
	}
	if d != 0 && d < time.Second || d > 7*24*time.Hour {
		return 0, errRange
	}
	return d, nil
}

func showPeriod(d time.Duration) any {
	if d == 0 {
		return off
	}
	s := d.String()
	if d%time.Minute == 0 {
		s = strings.TrimSuffix(s, "0s")
	}
	if d%time.Hour == 0 {
		s = strings.TrimSuffix(s, "0m")
	}
	return s
}
