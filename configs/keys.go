package configs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"slotgate/internal/base/printable"
)

const (
	radiosKey    = "radios"
	maxRadioName = 64
	maxQuoted    = 80 // bytes of outside text that an error repeats
)

// A setting names an option or a section, at the top level or for one radio.
type setting struct {
	radio string // "" for the top level
	key   string // "" for the whole of the radio's section, or of the file
}

func (s setting) String() string {
	if s.radio == "" {
		return s.key
	}
	return strings.TrimSuffix(radiosKey+"."+quoteKey(s.radio)+"."+s.key, ".")
}

func quoteKey(name string) string {
	if strings.TrimLeft(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz0123456789_-") == "" {
		return name
	}
	return strconv.Quote(name)
}

// child returns what a key that is written as name means inside the section s.
func (s setting) child(name string) (setting, error) {
	if s == (setting{key: radiosKey}) {
		return setting{radio: name}, checkRadioName(name)
	}
	if first, rest, dotted := strings.Cut(name, "."); dotted {
		return s.descend(first, rest)
	}
	next := setting{s.radio, strings.TrimPrefix(s.key+"."+canonical(name), ".")}
	if next.key == "" || !next.isSection() && next.option() == nil {
		return s, s.unknownKey(name)
	}
	return next, nil
}

// descend follows a key such as "primary.t_pac", which YAML and JSON leave in one piece.
func (s setting) descend(first, rest string) (setting, error) {
	s, err := s.child(first)
	if err != nil {
		return s, err
	}
	if name, key, dotted := strings.Cut(rest, "."); dotted && s.key == radiosKey {
		return s.descend(name, key)
	}
	return s.child(rest)
}

func (s setting) option() *option {
	if o := findOption(s.key); o != nil && (s.radio == "" || o.perRadio) {
		return o
	}
	return nil
}

func (s setting) isSection() bool {
	return s.key == "" || s == setting{key: radiosKey} || slices.ContainsFunc(options, func(o option) bool {
		return (s.radio == "" || o.perRadio) && strings.HasPrefix(o.key, s.key+".")
	})
}

var spellings = strings.NewReplacer("-", "_", "η", "eta", "θ", "theta", "ϑ", "theta")

func canonical(name string) string {
	return spellings.Replace(strings.ToLower(strings.TrimSpace(name)))
}

func checkRadioName(name string) error {
	switch {
	case strings.ContainsRune(name, utf8.RuneError):
		return fmt.Errorf("the radio name %s: %w", quote(name), errEncoding)
	case name == "" || len(name) > maxRadioName || strings.ContainsFunc(name, unprintable):
		return fmt.Errorf("the radio name %s is not 1 to %d bytes of printable text", quote(name), maxRadioName)
	}
	return nil
}

func unprintable(r rune) bool { return !unicode.IsPrint(r) }

func (s setting) unknownKey(name string) error {
	if strings.ContainsRune(name, utf8.RuneError) {
		return fmt.Errorf("the key %s: %w", quote(name), errEncoding)
	}
	message := "unknown key " + quote(name)
	if s != (setting{}) {
		message += " in [" + s.String() + "]"
	}
	return errors.New(message + "; " + s.advice(canonical(name)))
}

// quote makes outside text safe to repeat in an error.
func quote(text string) string {
	return strconv.Quote(printable.Clip(text, maxQuoted))
}
