package configs

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"slotgate/internal/base/printable"
)

const maxValue = 4096 // bytes: the longest path

// An assignment is a value that is valid for its option, and where it was found.
type assignment struct {
	text   string
	origin string // "file:line", a variable's name, or "" for a default
	place  place
	isLast bool // the file ends with the value, as if it were cut there
}

// A place is a setting in one file. Unlike an origin, it stays the same when lines move.
type place struct {
	file string // "" for a default or a variable
	setting
}

// A document collects what one file says. The reader of each format walks its file and
// reports here, so keys and values are checked in one place.
type document struct {
	file   string
	text   string
	values map[setting]assignment
	radios map[string]bool
}

func newDocument(file, text string) *document {
	return &document{printable.Escape(file), text, map[setting]assignment{}, map[string]bool{}}
}

// source quotes one line of the file.
func (d *document) source(line int) string {
	lines := strings.Split(d.text, "\n")
	return quote(strings.TrimSpace(lines[min(line, len(lines))-1]))
}

func (d *document) origin(line int) string {
	return fmt.Sprintf("%s:%d", d.file, line)
}

func (d *document) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", d.origin(line), fmt.Errorf(format, args...))
}

// key returns the meaning of name inside the section in.
func (d *document) key(in setting, name string, line int) (setting, error) {
	s, err := in.child(name)
	if err != nil {
		return s, d.errorf(line, "%w", err)
	}
	if s.radio != "" {
		d.radios[s.radio] = true
	}
	if len(d.radios) > maxRadios {
		return s, d.errorf(line, "%w", errManyRadios)
	}
	return s, nil
}

// section reports that s holds keys.
func (d *document) section(s setting, line int) error {
	if s.isSection() {
		return nil
	}
	return d.misshapen(s, line, "a section")
}

// null reports that s has nothing after it, which suits only a section.
func (d *document) null(s setting, line int) error {
	if s.isSection() {
		return nil
	}
	return d.errorf(line, "%s has no value; %s", s, s.option().rule())
}

// misshapen reports that s holds what it cannot, such as "a list".
func (d *document) misshapen(s setting, line int, shape string) error {
	switch {
	case s == setting{}:
		return d.errorf(line, "the file holds %s, not keys with their values (the name's ending decides the format)", shape)
	case s == setting{key: radiosKey}:
		return d.errorf(line, "radios is %s; give each radio a section, as in [radios.wlan0]", shape)
	case s.isSection():
		return d.errorf(line, "%s is %s; it must be a section, with the keys %s", s, shape, strings.Join(s.names(), ", "))
	default:
		return d.errorf(line, "%s is %s; %s", s, shape, s.option().rule())
	}
}

// value reports that s is set to text.
func (d *document) value(s setting, text string, line int) error {
	if s.isSection() {
		return d.misshapen(s, line, "the value "+quote(text))
	}
	if first, twice := d.values[s]; twice {
		return d.errorf(line, "%s is given twice, as %s here and as %s at %s; keep one "+
			"(letter case does not tell keys apart, and η is eta, θ is theta)",
			s, showText(text), showText(first.text), first.origin)
	}
	a, err := assign(s, text, d.origin(line))
	a.place.file, a.isLast = d.file, strings.HasSuffix(d.text, text)
	d.values[s] = a
	return err
}

// assign checks text as a value of s.
func assign(s setting, text, origin string) (assignment, error) {
	// Word processors curl quotes, which then arrive as part of the value.
	text = strings.TrimSpace(strings.Trim(strings.TrimSpace(text), "“”„‘’"))
	o := s.option()
	if err := o.check(text); err != nil {
		return assignment{}, fmt.Errorf("%s: %s = %s: %w; %s", origin, s, showText(text), err, o.rule())
	}
	return assignment{text: text, origin: origin, place: place{setting: s}}, nil
}

func (o *option) check(text string) error {
	switch {
	case len(text) > maxValue:
		return fmt.Errorf("longer than %d bytes", maxValue)
	case strings.ContainsRune(text, utf8.RuneError):
		return errEncoding
	case strings.ContainsFunc(text, unicode.IsControl):
		return errors.New("it holds a control character")
	}
	err := o.set(new(Config), text)
	if err != nil && text == "" {
		return errEmpty
	}
	return err
}

func (o *option) rule() string {
	return fmt.Sprintf("%s is %s, and must be %s", o.leaf(), o.help, o.allowed)
}

func showText(text string) string {
	if len(text) <= maxQuoted && decimal.MatchString(text) {
		return text
	}
	return quote(text)
}

// lineCounter finds the lines of offsets that never decrease, in one pass over the text.
type lineCounter struct {
	text           string
	offset, breaks int
}

func (c *lineCounter) at(offset int) int {
	offset = min(max(offset, c.offset), len(c.text))
	c.breaks += strings.Count(c.text[c.offset:offset], "\n")
	c.offset = offset
	return c.breaks + 1
}
