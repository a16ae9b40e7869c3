package configs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// safeguards are the keys that protect the primary, each with a test of whether a change loosens it.
var safeguards = []struct {
	key     string
	loosens func(old, next Settings) bool
}{
	{"eta", func(old, next Settings) bool { return next.Eta > old.Eta }},
	{"mode", func(old, next Settings) bool { return old.Listen && !next.Listen }},
	{"sensing.miss", func(old, next Settings) bool { return next.Miss < old.Miss }},
	{"fail_closed.over_limit", func(old, next Settings) bool { return old.SilentOverLimit && !next.SilentOverLimit }},
	{"fail_closed.no_primary", func(old, next Settings) bool { return old.SilentWithoutPrimary && !next.SilentWithoutPrimary }},
}

// MayReplace refuses a reload from files that look as a failed save leaves them: the main file has become
// empty, or eta, mode, sensing.miss or a key of fail_closed loosens for some radio because its line has vanished.
func (c Config) MayReplace(running Config) error {
	if c.isBlank() && running.blankFile == "" {
		return fmt.Errorf("%s has become empty, as a failed save leaves it; restore it, or set eta in it if the defaults are meant", c.blankFile)
	}
	radios := slices.Concat([]string{""}, slices.Sorted(maps.Keys(running.Radios)), slices.Sorted(maps.Keys(c.Radios)))
	for _, radio := range radios {
		for _, guard := range safeguards {
			if !guard.loosens(running.For(radio), c.For(radio)) {
				continue
			}
			if err := c.checkIntact(setting{radio, guard.key}, running); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c Config) isBlank() bool {
	return c.blankFile != "" && c.assignment(setting{key: "eta"}).origin == ""
}

// assignment returns what decides s, also for a radio that has no section.
func (c Config) assignment(s setting) assignment {
	if _, own := c.Radios[s.radio]; !own {
		s.radio = ""
	}
	return c.origins[s]
}

// checkIntact refuses a looser value of s that nobody has written.
func (c Config) checkIntact(s setting, running Config) error {
	old, next := running.assignment(s), c.assignment(s)
	if next.isLast && next.place == old.place && next.text != old.text && strings.HasPrefix(old.text, next.text) {
		return fmt.Errorf("%s: the file ends within %s = %s, leaving %s; restore it, or end the line if that is meant",
			next.origin, old.place.setting, showText(old.text), showText(next.text))
	}
	_, kept := c.written[old.place]
	isNew := next.place.file != "" && running.written[next.place] != next.text
	lostOwn := old.place.radio != "" && next.place.radio == ""
	if kept || old.place.file == "" || isNew && !lostOwn {
		return nil
	}
	return c.lossError(s, running)
}

func (c Config) lossError(s setting, running Config) error {
	old := running.assignment(s)
	value := literal(findOption(s.key).get(&Config{Settings: c.For(s.radio)}))
	return fmt.Errorf("%s = %s has vanished from %s, as when a file is cut short, which would loosen it to %s (%s); "+
		"restore it, or if that is meant, write %[1]s = %[4]s there for one reload, or restart",
		old.place.setting, showText(old.text), old.origin, value, cmp.Or(c.assignment(s).origin, "the default"))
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
